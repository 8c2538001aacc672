import { controlAt } from '../../catalogue';
import type { Catalogue, Method } from '../../catalogue/types';
import { isMissing, isTemporary, type Status } from '../../protocol/status';
import type { Value } from '../../protocol/value';
import { Subscription } from './subscription';

/** `late` means that the change may have happened well before now. */
export type ValueListener = (
  address: string,
  value: Value | undefined,
  late: boolean,
  before: Value | undefined,
) => void;

/** A transmitter's value is fetched only while the transmitter is linked. Every other value is always open. */
export type Availability = 'available' | 'link-unknown' | 'unlinked';

/** What the device last said about an address. */
export type Answer = 'none' | 'value' | 'refused' | 'missing';

/** How long the notification of a change that we wrote is waited for. */
const OWN_CHANGE_MS = 1000;

/** All that is known about one watched address. Its transitions do no I/O. */
export class CachedValue {
  /** Replaced rather than changed, so that a listener may leave while the others are being told. */
  listeners: readonly ValueListener[] = [];
  method: Method | undefined;
  /** The address that tells whether this value's transmitter is linked. */
  linkAddress: string | undefined;
  /** This is such an address. */
  isLink = false;

  availability: Availability = 'available';
  answer: Answer = 'none';
  value: Value | undefined;
  /** The device has answered, if only to refuse, since somebody last asked for the value. */
  fresh = false;
  read: 'no' | 'routine' | 'now' = 'no';
  /** Heartbeats since the device last said anything about it. */
  beatsUnheard = 0;
  readonly subscription = new Subscription();

  notifiedAt = -Infinity;
  /** The last time at which the value is known to have been right. */
  confirmedAt = -Infinity;
  private ownChanges = 0;
  private ownChangeAt = -Infinity;

  constructor(readonly address: string) {}

  /** The device refuses to subscribe to it, though it lets us read it. */
  get polled(): boolean {
    return this.subscription.state === 'refused' && this.value !== undefined;
  }

  /** Starts over, as for a device that has just been met. */
  reset(catalogue: Catalogue): void {
    this.method = catalogue.find(this.address);
    this.isLink = this.method?.critical === true && controlAt(this.address)?.name === 'linked';
    const channel = this.method?.needsLink;
    this.linkAddress = channel === undefined ? undefined : catalogue.linkAddress(channel);
    this.setAvailability(this.linkAddress === undefined ? 'available' : 'link-unknown');
  }

  setAvailability(availability: Availability): void {
    this.availability = availability;
    this.answer = 'none';
    this.value = undefined;
    this.ownChanges = 0;
    this.fresh = availability === 'unlinked';
    this.read = availability === 'available' ? 'now' : 'no';
    this.subscription.reset(availability === 'available' && this.subscribable);
  }

  /** Takes a value. A device that refused to give one may have refused or dropped the subscription too. */
  answered(value: Value): void {
    if (this.answer === 'refused' || this.answer === 'missing') this.subscription.due ||= this.subscribable;
    this.settle('value', value);
  }

  /**
   * Takes a read that gave no value. The value is then unknown. Only a fault that will pass leaves it as it
   * was, and never for a mute, a link or a bay's occupancy.
   */
  refused(status: Status | undefined): void {
    const keeps = status !== undefined && isTemporary(status) && !this.method?.critical;
    this.settle(status && isMissing(status) ? 'missing' : 'refused', keeps ? this.value : undefined);
  }

  /** A write of ours has changed the value, and the device has yet to notify that. */
  changedByUs(now: number): void {
    this.ownChanges = this.unnotifiedOwnChanges(now) + 1;
    this.ownChangeAt = now;
  }

  /** Counts a notification. Gives how many changes of ours were untold before it. */
  countNotification(now: number): number {
    const unnotified = this.unnotifiedOwnChanges(now);
    this.ownChanges = Math.max(0, unnotified - 1);
    return unnotified;
  }

  private get subscribable(): boolean {
    return this.method?.subscribable !== false && !this.method?.constant;
  }

  private unnotifiedOwnChanges(now: number): number {
    return now - this.ownChangeAt > OWN_CHANGE_MS ? 0 : this.ownChanges;
  }

  private settle(answer: Answer, value: Value | undefined): void {
    if (!this.fresh) this.read = 'no';
    this.fresh = true;
    this.beatsUnheard = 0;
    this.answer = answer;
    this.value = value;
  }
}
