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

/** A transmitter's value is fetched only while the transmitter is linked. Every other value is always available. */
export type Availability = 'available' | 'link-unknown' | 'unlinked';

/** What the device last said about an address. */
export type Answer = 'none' | 'value' | 'refused' | 'missing';

/** How long the notification of a change that we wrote is waited for. */
const OWN_CHANGE_MS = 1000;

/** All that is known about one watched address. Its transitions do no I/O. */
export class CachedValue {
  /**
   * The array is replaced rather than changed, so that a listener may be removed while the others are being called.
   */
  listeners: readonly ValueListener[] = [];
  method: Method | undefined;
  /** The address that tells whether this value's transmitter is linked. */
  linkAddress: string | undefined;
  /** Whether this address itself holds a channel's link state. */
  isLink = false;

  availability: Availability = 'available';
  answer: Answer = 'none';
  value: Value | undefined;
  /** Whether the device has answered, even with a refusal, since the value was last requested. */
  fresh = false;
  read: 'no' | 'routine' | 'now' = 'no';
  /** The number of heartbeats since the device last sent or refused this value. */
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

  /** Forgets the value, as is needed for a device that has just come online. */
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
   * Records a read that gave no value, which makes the value unknown. A temporary error keeps the last value,
   * except for a mute, a link or a bay's occupancy.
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

  /** Counts a notification, and gives how many of our own changes were still to be notified before it. */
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
