import type { Catalogue, Method } from '../../catalogue/types';
import type { Value } from '../../protocol/value';

export type ValueListener = (address: string, value: Value | undefined) => void;

function isLinkAddress(catalogue: Catalogue, address: string): boolean {
  for (let channel = 1; channel <= catalogue.channels; channel++) {
    if (catalogue.linkAddress(channel) === address) return true;
  }
  return false;
}

/** All that is known about one watched address. */
export class Entry {
  /** Replaced rather than changed, so that a listener may leave while the others are being told. */
  listeners: readonly ValueListener[] = [];
  method: Method | undefined;
  value: Value | undefined;
  /** The device has spoken about it, if only to refuse, since somebody last asked. */
  fresh = false;
  /** The device does not have it. */
  missing = false;
  read: 'no' | 'routine' | 'now' = 'no';
  notifiedAt = -Infinity;
  /** Changes that we learned from replies, and whose notifications may still follow. */
  echoes: Value[] | undefined;
  echoesUntil = 0;

  /** The link that it depends on, and what that says now. */
  linkAddress: string | undefined;
  gate: 'open' | 'waiting' | 'shut' = 'open';
  /** Others may depend on this one. */
  isLink = false;

  subscription: 'none' | 'live' | 'refused' = 'none';
  subscribeDue = false;
  /** A subscription was sent, so the device may hold one. */
  everSubscribed = false;
  subscribedAt = 0;
  /** How often in a row the device ended the subscription straight away. */
  promptEndings = 0;

  constructor(readonly address: string) {}

  /** The device refuses to subscribe to it, though it lets us read it. */
  get polled(): boolean {
    return this.subscription === 'refused' && this.value !== undefined;
  }

  /** Starts over, as for a device that has just been met. */
  reset(catalogue: Catalogue): void {
    this.method = catalogue.find(this.address);
    this.isLink = this.method?.critical === true && isLinkAddress(catalogue, this.address);
    const channel = this.method?.needsLink;
    this.linkAddress = channel === undefined ? undefined : catalogue.linkAddress(channel);
    this.setGate(this.linkAddress === undefined ? 'open' : 'waiting');
  }

  setGate(gate: Entry['gate']): void {
    this.gate = gate;
    this.value = this.echoes = undefined;
    this.fresh = gate === 'shut';
    this.missing = false;
    this.promptEndings = 0;
    this.subscription = 'none';
    this.read = gate === 'open' ? 'now' : 'no';
    this.subscribeDue = gate === 'open' && this.method?.subscribable !== false && !this.method?.constant;
  }
}
