import { booleanIn } from '../../lib/catalogue/convert-scalar';
import { SscError } from '../../lib/protocol/errors';
import type { Value } from '../../lib/protocol/value';

/** No person keeps up this many changes back and forth at this pace. */
const SWINGS = 20;
const MAX_PAUSE_MS = 400;
const VALUES_KEPT = 3;
const MAX_ADDRESSES = 1000;

interface Run {
  /** The last few different values, the newest first. */
  values: Value[];
  swings: number;
  changedAt: number;
  warned: boolean;
}

interface Device {
  runs: Map<string, Run>;
  /** The address that is in a loop, and until when that counts. */
  loop?: { address: string; until: number };
}

/** Only the watching nodes set both of these. */
const isFromWatcher = (msg: object) => 'previous' in msg && 'late' in msg;

const meansOn = (value: unknown) =>
  value === true || value === 1 || (typeof value === 'string' && booleanIn(value.trim()) === true);

const explanation = (address: string) =>
  `${address} has gone back and forth ${SWINGS} times without a pause. That looks like a loop, such as ssc-subscribe wired to a write of the same address.`;

/**
 * Notices a write that feeds itself. Two changes within a round trip are enough to make such a loop swing for
 * ever. Refusing one message ends it, and true is never the one refused, so a mute settles on muted.
 */
export class LoopGuard {
  private readonly devices = new WeakMap<object, Device>();

  constructor(private readonly warn: (text: string) => void) {}

  /** Takes the values that a device has confirmed. */
  written(key: object, values: ReadonlyMap<string, Value>, now = performance.now()): void {
    let device = this.devices.get(key);
    if (!device) this.devices.set(key, (device = { runs: new Map() }));
    if (device.runs.size > MAX_ADDRESSES) device.runs.clear();
    for (const [address, value] of values) {
      const run = device.runs.get(address);
      if (!run || now - run.changedAt > MAX_PAUSE_MS) {
        device.runs.set(address, { values: [value], swings: 0, changedAt: now, warned: false });
      } else if (value !== run.values[0]) this.changed(device, run, address, value, now);
    }
  }

  /** Throws if this message keeps a loop going. */
  check(key: object, msg: object, value: unknown, now = performance.now()): void {
    const loop = this.devices.get(key)?.loop;
    if (!loop || now > loop.until || meansOn(value) || !isFromWatcher(msg)) return;
    const text = `${explanation(loop.address)} This write was not sent, which ends it. Remove the wire that closes the loop.`;
    throw new SscError('SSC_BUSY', text, loop.address);
  }

  private changed(device: Device, run: Run, address: string, value: Value, now: number): void {
    run.swings = run.values.includes(value) ? run.swings + 1 : 0;
    run.values = [value, ...run.values.slice(0, VALUES_KEPT - 1)];
    run.changedAt = now;
    // A loop that toggles is stopped while the switch is on.
    if (run.swings < SWINGS || value === false) return;
    device.loop = { address, until: now + MAX_PAUSE_MS };
    if (!run.warned) this.warn(explanation(address));
    run.warned = true;
  }
}
