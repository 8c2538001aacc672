import { MACS, STANDBY } from '../../catalogue/addresses';
import { macIn } from '../../protocol/mac';
import { dropOldestOver } from '../bounded-map';
import { Call, type Task } from '../requests/call';
import type { Dispatcher } from '../requests/dispatcher';
import { Job } from '../requests/job';
import { isPassing } from './identity';

/** A unit may go on answering as usual for a moment after it has accepted a standby. */
const FALLING_ASLEEP_MS = 5000;
const MAX_REMEMBERED = 8192;

export type WakeState = 'sent' | 'failed';

export interface Sleeper {
  /** Its first control MAC, as last read. */
  mac: string | undefined;
  /** When we put it in standby, unless it has woken since. */
  asleepSince: number | undefined;
  /** Set once it has been asked to wake from that standby. */
  wake?: WakeState | undefined;
}

/** A unit, by its serial if that is known and else by its address. */
interface Unit {
  readonly serial: string | null;
  readonly key: string;
}

/** What is needed to wake units. It outlives connections, because a sleeping unit cannot be asked again. */
class Sleepers {
  private readonly bySerial = new Map<string, Sleeper>();
  private readonly byAddress = new Map<string, Sleeper>();

  find({ serial, key }: Unit): Sleeper | undefined {
    return serial === null ? this.byAddress.get(key) : this.bySerial.get(serial);
  }

  /** Takes a standby from before a restart, unless this process knows better. */
  restore(unit: Unit): void {
    if (!this.find(unit)) this.edit(unit).asleepSince = -Infinity;
  }

  /** What was noted of the address no longer holds if another unit answers there. */
  identified(unit: Unit): void {
    if (this.byAddress.get(unit.key) !== this.find(unit)) this.byAddress.delete(unit.key);
  }

  /** Learns from the outcome of any call. True if the standby or the MAC has changed. */
  settled(unit: Unit, call: Call): boolean {
    const { kind, address, value, refusal } = call;
    if (address !== STANDBY && address !== MACS) return false;
    const before = { ...this.find(unit) };
    if (address === MACS) {
      const [first] = [value].flat();
      const mac = typeof first === 'string' ? macIn(first) : undefined;
      if (mac !== undefined) this.edit(unit).mac = mac;
    } else if (kind === 'write' && call.argument === true && !refusal) {
      Object.assign(this.edit(unit), { asleepSince: performance.now(), wake: undefined });
    } else if (kind === 'read' && value !== true && !(refusal && isPassing(refusal))) {
      if (performance.now() - (before.asleepSince ?? Infinity) > FALLING_ASLEEP_MS)
        this.edit(unit).asleepSince = undefined;
    }
    const after = this.find(unit);
    return after?.mac !== before.mac || after?.asleepSince !== before.asleepSince;
  }

  private edit(unit: Unit): Sleeper {
    const sleeper = this.find(unit) ?? { mac: undefined, asleepSince: undefined };
    if (unit.serial !== null) this.bySerial.set(unit.serial, sleeper);
    this.byAddress.set(unit.key, sleeper);
    dropOldestOver(MAX_REMEMBERED, this.bySerial);
    dropOldestOver(MAX_REMEMBERED, this.byAddress);
    return sleeper;
  }
}

export const sleepers = new Sleepers();

/** A unit in standby may answer, so only its own word shows that it has woken. This asks for it. */
export class StandbyCheck {
  private running = false;

  constructor(private readonly dispatcher: Dispatcher) {}

  run(unit: Unit): void {
    if (this.running || sleepers.find(unit)?.asleepSince === undefined) return;
    this.running = true;
    const options = { lane: 'background', owner: this, timeout: Infinity } as const;
    this.dispatcher.submit(new Job(readStandby(), options, () => (this.running = false)));
  }
}

function* readStandby(): Task<void> {
  yield [new Call('read', STANDBY)];
}
