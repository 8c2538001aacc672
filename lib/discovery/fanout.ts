import type { DeviceInfo } from '../client';
import { SscError } from '../protocol/errors';

const LONGEST_HOLD_MS = 3000;
const MAX_WAITING = 10_000;

/** A place in a sequence. `count` may be missing from all but the last part. */
export interface Part {
  readonly index: number;
  readonly count?: number;
}

export interface Trigger {
  /** An index of 0 begins a new sequence. */
  deliver(device: DeviceInfo, part: Part): void;
  done(error?: SscError): void;
}

interface Waiting {
  readonly trigger: Trigger;
  readonly reached: Set<string>;
  index: number;
}

/**
 * Hands each trigger to every device.
 *
 * During the first search the number of devices is open, yet a sequence needs a last part that tells it. So
 * one device is held back until another is found or the search ends, and all the others are served at once.
 * If that takes too long the sequence ends, and devices found later form another.
 */
export class Fanout {
  private waiting: Waiting[] = [];
  /** The same for all triggers, so that each device gets them in order. */
  private held: DeviceInfo | undefined;
  private timer: NodeJS.Timeout | undefined;
  private settled = false;

  add(trigger: Trigger, known: readonly DeviceInfo[]): void {
    if (this.settled) {
      known.forEach((device, index) => trigger.deliver(device, { index, count: known.length }));
      finish(trigger, known.length);
    } else if (this.waiting.length >= MAX_WAITING) {
      trigger.done(
        new SscError('SSC_BUSY', `${MAX_WAITING} messages already wait for the first search to end.`),
      );
    } else {
      const waiting = { trigger, reached: new Set<string>(), index: 0 };
      this.waiting.push(waiting);
      if (!this.held) this.hold(known.at(-1));
      for (const device of known) if (device.id !== this.held?.id) deliver(waiting, device, false);
    }
  }

  found(device: DeviceInfo): void {
    if (device.id === this.held?.id) {
      this.held = device;
    } else if (this.waiting.some(({ reached }) => !reached.has(device.id))) {
      this.release(device);
      this.hold(device);
    }
  }

  /** The first search is over. */
  settle(): void {
    this.settled = true;
    this.release();
    for (const { trigger, reached } of this.waiting.splice(0)) finish(trigger, reached.size);
  }

  close(): void {
    clearTimeout(this.timer);
    for (const { trigger } of this.waiting.splice(0)) {
      trigger.done(
        new SscError('SSC_CLOSED', 'The flow stopped before the message had reached every device.'),
      );
    }
  }

  private hold(device: DeviceInfo | undefined): void {
    this.held = device;
    if (device) this.timer = setTimeout(() => this.release(), LONGEST_HOLD_MS);
  }

  /** The held device ends each sequence that `next` will not continue. */
  private release(next?: DeviceInfo): void {
    const { held } = this;
    clearTimeout(this.timer);
    this.held = undefined;
    if (!held) return;
    for (const waiting of this.waiting) {
      if (!waiting.reached.has(held.id)) deliver(waiting, held, !next || waiting.reached.has(next.id));
    }
  }
}

function deliver(waiting: Waiting, device: DeviceInfo, last: boolean): void {
  const { index } = waiting;
  waiting.reached.add(device.id);
  waiting.index = last ? 0 : index + 1;
  waiting.trigger.deliver(device, last ? { index, count: index + 1 } : { index });
}

function finish(trigger: Trigger, reached: number): void {
  if (reached > 0) trigger.done();
  else {
    const advice = 'Check that the devices are on, and list them in hosts if mDNS does not reach them.';
    trigger.done(new SscError('SSC_NO_DEVICE', `No device has been found. ${advice}`));
  }
}
