import type { Method } from '../catalogue/types';
import { SUBSCRIPTION_ENDED } from '../protocol/status';
import type { Value } from '../protocol/value';
import type { Client } from './port';
import { Reply } from './reply';
import type { State } from './state';
import { Timers } from './timers';

const CLIENT_SLOTS = 8;

export interface Terms {
  readonly lifetime: number;
  readonly count: number;
  readonly xid: Value | undefined;
}

/** The addresses that one request subscribed, which end together. */
export interface Subscription {
  readonly slot: Slot;
  readonly methods: Set<Method>;
  readonly xid: Value | undefined;
  remaining: number;
}

interface Slot {
  readonly client: Client;
  /** The last notified value is kept, so that a client is notified only of changes. */
  readonly watched: Map<string, { subscription: Subscription; method: Method; lastNotified: string }>;
}

/** Who is subscribed to what, and for how much longer. */
export class Subscriptions {
  private readonly slots = new Map<string, Slot>();
  private readonly lifetimes = new Timers();

  constructor(
    private readonly state: State,
    private readonly send: (reply: Reply, client: Client) => void,
  ) {}

  list(): { from: string; addresses: string[] }[] {
    return [...this.slots].map(([from, { watched }]) => ({ from, addresses: [...watched.keys()] }));
  }

  addressesOf(client: Client): string[] {
    return [...(this.slots.get(client.from)?.watched.keys() ?? [])];
  }

  has(client: Client, address: string): boolean {
    return this.slots.get(client.from)?.watched.has(address) === true;
  }

  hasRoomFor(client: Client): boolean {
    return this.slots.size < CLIENT_SLOTS || this.slots.has(client.from);
  }

  /** Starts or renews. The caller sends the first values, with `sendValues`. */
  add(client: Client, methods: readonly Method[], { lifetime, count, xid }: Terms): Subscription {
    const slot: Slot = this.slots.get(client.from) ?? { client, watched: new Map() };
    const subscription: Subscription = {
      slot,
      methods: new Set(methods),
      xid,
      remaining: count,
    };
    const expire = () => this.end(subscription, this.notification(subscription));
    this.lifetimes.start(lifetime * 1000, expire, subscription);
    for (const method of subscription.methods) {
      this.detach(slot, method.address);
      slot.watched.set(method.address, { subscription, method, lastNotified: this.state.report(method)[1] });
    }
    this.slots.set(client.from, slot);
    return subscription;
  }

  /** Sends values as one notification, which counts towards the subscription's end. */
  sendValues(subscription: Subscription, methods: readonly Method[]): void {
    const live = methods.filter((method) => subscription.methods.has(method));
    if (live.length === 0) return;
    let reply = this.notification(subscription);
    for (const method of live) reply.values.push(this.state.report(method));
    const isLast = --subscription.remaining <= 0;
    if (!isLast || !this.state.dialect.endsBesideValue) {
      this.send(reply, subscription.slot.client);
      reply = this.notification(subscription);
    }
    if (isLast) this.end(subscription, reply);
  }

  notify(address: string): void {
    for (const { watched } of this.slots.values()) {
      const entry = watched.get(address);
      if (!entry || this.state.refusalOf(entry.method) !== undefined) continue;
      const [, json] = this.state.report(entry.method);
      if (json === entry.lastNotified) continue;
      entry.lastNotified = json;
      this.sendValues(entry.subscription, [entry.method]);
    }
  }

  /** Ends a client's subscriptions without a 310: all of them, unless addresses are given. */
  cancel(client: Client, addresses = this.addressesOf(client)): void {
    const slot = this.slots.get(client.from);
    if (!slot) return;
    for (const address of addresses) this.detach(slot, address);
    if (slot.watched.size === 0 && !this.state.quirks.leakSlots) this.slots.delete(client.from);
  }

  cancelForAll(addresses?: string[]): void {
    for (const { client } of this.slots.values()) this.cancel(client, addresses);
  }

  /** As after a restart, which frees leaked slots too. */
  reset(): void {
    this.cancelForAll();
    this.slots.clear();
  }

  private notification({ xid }: Subscription): Reply {
    const { dialect, quirks } = this.state;
    const reply = new Reply(dialect, quirks, 'notification');
    if (quirks.xidOnNotifications) reply.xid = xid;
    return reply;
  }

  private end({ slot, methods }: Subscription, reply: Reply): void {
    const addresses = [...methods].map(({ address }) => address);
    for (const address of addresses) reply.status(address, SUBSCRIPTION_ENDED);
    this.cancel(slot.client, addresses);
    this.send(reply, slot.client);
  }

  private detach({ watched }: Slot, address: string): void {
    const entry = watched.get(address);
    if (!entry) return;
    watched.delete(address);
    entry.subscription.methods.delete(entry.method);
    if (entry.subscription.methods.size === 0) this.lifetimes.cancel(entry.subscription);
  }
}
