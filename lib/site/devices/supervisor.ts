import { pool, type DeviceInfo, type Lease, type Log } from '../../client';
import { Discovery, MAX_HOSTS } from '../../discovery';
import type { SiteConfig, SiteOptions } from '../config/site-config';
import { memberInfo } from '../model/snapshots';
import { DeviceMonitor, type ContactListener } from './monitor';
import type { Member } from '../model/device';

/** Remembered devices are contacted this many at a time, so that a start does not stall other flows. */
const SLICE = 40;
/** A turn of the event loop that takes longer is busy with answers, and further devices would only queue up. */
const BUSY_TURN_MS = 10;
/** A process that other work keeps busy still gets on with the start. */
const LONGEST_PAUSE_MS = 250;

export interface FleetListener extends ContactListener {
  /** A remembered device has been given its lease. */
  contacted(member: Member): void;
  /** Something has answered at an address. */
  answered(device: DeviceInfo): void;
  searchEnded(): void;
}

/** A site's traffic while it is in use: the search, and a contact with each member. */
export class DeviceSupervisor {
  /** Whether every listed address has had its chance since the start. */
  searched = false;
  private readonly contacts = new Map<Member, DeviceMonitor>();
  private readonly closing = new Set<Promise<void>>();
  private discovery: Discovery | undefined;
  private starting: { readonly waiting: Set<Member>; readonly search: () => void } | undefined;
  private nextSlice: NodeJS.Immediate | undefined;

  constructor(
    private readonly options: SiteOptions,
    private readonly log: Log,
    private readonly listener: FleetListener,
  ) {}

  /** Contacts the remembered devices. The search comes after that, so that it need not ask them too. */
  start(plan: SiteConfig, members: ReadonlyMap<string, Member>): void {
    const waiting = new Set([...members.values()].filter((member) => !member.neverAnswered));
    this.starting = { waiting, search: () => this.search(plan, members.values()) };
    this.contactWaiting(SLICE);
  }

  /** Contacts all that are still waiting, for a command that cannot. */
  hurry(): void {
    this.contactWaiting(Infinity);
  }

  /** A further hold on a member's unit, which the caller must release. */
  lease({ record }: Member): Lease {
    const { host, port, serial, mac, standby } = record;
    const { timeout, gap } = this.options;
    const endpoint = host === null || port === null ? undefined : { host, port };
    const unit = { serial: serial ?? undefined, mac: mac ?? undefined, standby };
    return pool.acquire(endpoint, { ...unit, timeout, gap, log: this.log });
  }

  contact(member: Member): void {
    const contact = new DeviceMonitor(member, this.lease(member), this.listener);
    this.contacts.set(member, contact);
    contact.start();
  }

  /** Ends the contact, and lets the search find the unit anew. */
  dismiss(member: Member): void {
    this.starting?.waiting.delete(member);
    const closed = this.contacts.get(member)?.close();
    if (!closed) return;
    this.contacts.delete(member);
    this.closing.add(closed);
    void closed.then(() => this.closing.delete(closed));
    if (member.record.serial !== null) this.discovery?.forget(member.record.serial);
  }

  close(): Promise<unknown> {
    this.starting = undefined;
    clearImmediate(this.nextSlice);
    const searchClosed = this.discovery?.close();
    const contacts = Array.from(this.contacts.values(), (contact) => contact.close());
    return Promise.all([searchClosed, ...contacts, ...this.closing]);
  }

  private contactWaiting(most: number): void {
    if (!this.starting) return;
    const { waiting, search } = this.starting;
    clearImmediate(this.nextSlice);
    let count = 0;
    for (const member of waiting) {
      if (count++ === most) {
        this.goOnWhenCalm(performance.now() + LONGEST_PAUSE_MS);
        return;
      }
      waiting.delete(member);
      this.contact(member);
      this.listener.contacted(member);
    }
    this.starting = undefined;
    search();
  }

  private goOnWhenCalm(latest: number): void {
    const turnBegan = performance.now();
    this.nextSlice = setImmediate(() => {
      const now = performance.now();
      if (now - turnBegan > BUSY_TURN_MS && now < latest) this.goOnWhenCalm(latest);
      else this.contactWaiting(SLICE);
    });
  }

  private search(plan: SiteConfig, members: Iterable<Member>): void {
    const { mdns } = this.options;
    const hosts = [...plan.searched.values()].slice(0, MAX_HOSTS);
    const known = Array.from(members, memberInfo).flatMap(({ host, port, ...rest }) =>
      host === null || port === null || rest.model === null ? [] : { ...rest, host, port },
    );
    this.discovery = new Discovery(
      { mdns, hosts, known, family: 'all', firstSearchMs: mdns || hosts.length > 0 ? undefined : 0 },
      {
        onAnswer: (device) => this.listener.answered(device),
        onChange: () => {
          if (this.searched || !this.discovery?.settled) return;
          this.searched = true;
          this.listener.searchEnded();
        },
        onProblem: (text) => this.log.warn(text),
      },
    );
  }
}
