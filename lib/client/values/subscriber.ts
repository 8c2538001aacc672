import { isWithin } from '../../protocol/address';
import { isMissing, isRefusal, SUBSCRIPTION_ENDED, type Status } from '../../protocol/status';
import type { Tree } from '../../protocol/value';
import { Call, MY_TURN, type Task } from '../requests/call';
import type { CachedValue } from './cached-value';
import type { ValueStore } from './value-store';

const LIFETIME_S = 60;
/** This form is known to work on hardware. It ends after 1,000 notifications, and some may then be missed. */
const PLAIN = { lifetime: LIFETIME_S };
const ENDLESS = { lifetime: LIFETIME_S, count: 1_000_000 };
const CANCEL = { cancel: true };
/** Two renewals in a row can fail before a subscription lapses. */
const RENEWALS_PER_LIFETIME = 3;
const MIN_RENEWAL_MS = 250;
/** This is longer than the time between heartbeats, so one heartbeat always falls within it. */
const SOON_MS = 2500;
const BEATS_PER_RETRY = 5;

/** Keeps the device's subscriptions in step with the addresses that are watched. */
export class Subscriber {
  private timer: NodeJS.Timeout | undefined;
  private renewAt = Infinity;
  private renewEarlyAt = Infinity;
  private beats = 0;
  /** The entries whose subscription was refused, so that a heartbeat need not look at all the others. */
  private readonly refused = new Set<CachedValue>();
  private retried: CachedValue | undefined;
  /** The form that the device has accepted, or that is to be tried next. */
  private form: Tree = ENDLESS;
  private formAccepted = false;

  constructor(
    private readonly store: ValueStore,
    private readonly wake: () => void,
    private readonly serialCheck: () => Call | undefined,
  ) {}

  get hasWork(): boolean {
    if (this.store.abandoned.size > 0) return true;
    for (const entry of this.store.entries.values()) if (entry.subscription.due) return true;
    return false;
  }

  get polledCount(): number {
    return this.polled().length;
  }

  *work(): Task<void> {
    yield MY_TURN;
    yield [...this.store.abandoned].map((address) => callWith(CANCEL, 'cancel', address));
    // The serial is checked first, because subscribing delivers values that must not come from another device.
    const check = this.select((entry) => entry.subscription.due).length > 0 && this.serialCheck();
    if (check) yield [check];
    const due = this.select((entry) => entry.subscription.due);
    for (const entry of due) entry.subscription.sent();
    yield due.map((entry) => callWith(this.form, 'subscribe', entry.address));
  }

  settled(call: Call): void {
    if (call.kind === 'cancel') this.store.abandoned.delete(call.address);
    const entry = call.kind === 'subscribe' ? this.store.entries.get(call.address) : undefined;
    if (entry?.availability !== 'available') return;
    if (call.refusal) {
      // Until one subscription has been granted, the `count` option may be what is refused, so it is tried without.
      const blameCount = call.options === ENDLESS && !this.formAccepted && !isMissing(call.refusal);
      if (blameCount) this.form = PLAIN;
      else this.refuse(entry);
      entry.subscription.due ||= blameCount;
      return;
    }
    this.form = call.options ?? PLAIN;
    this.formAccepted = true;
    if (entry === this.retried) {
      // The device has granted one that it had refused, so it may grant the others too.
      this.retried = undefined;
      this.subscribeAgain(this.polled().filter((other) => !other.subscription.shortLived));
    }
    entry.subscription.granted(performance.now());
    const granted = Number(call.value);
    this.renewWithin(granted > 0 ? Math.min(granted, LIFETIME_S) : LIFETIME_S);
  }

  /** Takes every status that arrives, because it may end or refuse a subscription that was granted earlier. */
  announced(status: Status, inReply: boolean): void {
    const named = this.store.entries.get(status.address);
    if (status.code === SUBSCRIPTION_ENDED) {
      const anyBelow = (entry: CachedValue) =>
        status.address.startsWith('/osc') || isWithin(entry.address, status.address);
      for (const entry of named ? [named] : this.select(anyBelow)) this.ended(entry);
    } else if (!inReply && named?.subscription.state === 'live' && isRefusal(status)) {
      this.refuse(named);
      this.store.verify(named);
    }
  }

  /** Every few heartbeats, tries one of the refused subscriptions again. */
  beat(): void {
    if (++this.beats % BEATS_PER_RETRY !== 0) return;
    const polled = this.polled();
    this.retried = polled[(this.beats / BEATS_PER_RETRY) % polled.length];
    if (this.retried) this.retried.subscription.due = true;
  }

  readonly renew = (): void => {
    this.stop();
    this.subscribeAgain(this.select((entry) => entry.subscription.state === 'live'));
    this.wake();
  };

  /** Right after a read of the serial, a renewal needs no such read of its own. */
  renewIfSoonDue(): void {
    if (performance.now() >= this.renewEarlyAt) this.renew();
  }

  /** Forgets what was learnt, because another device or firmware now answers at the address. */
  forget(): void {
    this.form = ENDLESS;
    this.formAccepted = false;
  }

  stop(): void {
    clearTimeout(this.timer);
    this.renewAt = this.renewEarlyAt = Infinity;
  }

  private ended(entry: CachedValue): void {
    if (entry.subscription.state !== 'live') return;
    entry.subscription.ended(performance.now(), this.store.changedAt);
    if (!entry.subscription.due) this.refuse(entry);
    this.store.verify(entry);
  }

  private refuse(entry: CachedValue): void {
    entry.subscription.refused();
    this.refused.add(entry);
  }

  private polled(): CachedValue[] {
    for (const entry of this.refused) {
      if (entry.subscription.state !== 'refused' || entry.listeners.length === 0) this.refused.delete(entry);
    }
    return [...this.refused].filter((entry) => entry.polled);
  }

  private renewWithin(lifetimeS: number): void {
    const period = Math.max(MIN_RENEWAL_MS, (lifetimeS * 1000) / RENEWALS_PER_LIFETIME);
    const now = performance.now();
    if (now + period >= this.renewAt) return;
    // The random delay keeps devices that started together from renewing together.
    const delay = period * (0.8 + 0.2 * Math.random());
    clearTimeout(this.timer);
    this.renewAt = now + delay;
    this.renewEarlyAt = delay > 2 * SOON_MS ? this.renewAt - SOON_MS : Infinity;
    this.timer = setTimeout(this.renew, delay);
  }

  private subscribeAgain(entries: readonly CachedValue[]): void {
    for (const entry of entries) entry.subscription.due = true;
  }

  private select(test: (entry: CachedValue) => boolean): CachedValue[] {
    const selected: CachedValue[] = [];
    for (const entry of this.store.entries.values()) if (test(entry)) selected.push(entry);
    return selected;
  }
}

function callWith(options: Tree, kind: 'subscribe' | 'cancel', address: string): Call {
  const call = new Call(kind, address);
  call.options = options;
  return call;
}
