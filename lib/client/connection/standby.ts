import { MACS, STANDBY } from '../../catalogue/addresses';
import { macIn } from '../../protocol/mac';
import { dropOldestOver } from '../bounded-map';
import { Call, type Task } from '../requests/call';
import type { Dispatcher } from '../requests/dispatcher';
import { Job } from '../requests/job';
import { isTransient } from './identity';

/** A unit may go on answering as usual for a moment after it has accepted a standby. */
const FALLING_ASLEEP_MS = 5000;
const MAX_REMEMBERED = 8192;

export type WakeState = 'sent' | 'failed';

export interface StandbyRecord {
  /** Its first control MAC, as last read. */
  mac: string | undefined;
  /** When we put it in standby, unless it has woken since. */
  asleepSince: number | undefined;
  /** Set once it has been asked to wake from that standby. */
  wake?: WakeState | undefined;
}

/** Identifies a device by its serial if that is known, and otherwise by its address. */
interface DeviceKey {
  readonly serial: string | null;
  readonly key: string;
}

/** What is needed to wake units. It outlives connections, because a sleeping unit cannot be asked again. */
class StandbyRegistry {
  private readonly bySerial = new Map<string, StandbyRecord>();
  private readonly byAddress = new Map<string, StandbyRecord>();

  find({ serial, key }: DeviceKey): StandbyRecord | undefined {
    return serial === null ? this.byAddress.get(key) : this.bySerial.get(serial);
  }

  /** Restores a standby from before a restart, unless this process already has a record of the device. */
  restore(device: DeviceKey): void {
    if (!this.find(device)) this.edit(device).asleepSince = -Infinity;
  }

  /** Drops the record for an address if another device now answers there. */
  identified(device: DeviceKey): void {
    if (this.byAddress.get(device.key) !== this.find(device)) this.byAddress.delete(device.key);
  }

  /** Learns from the outcome of any call. True if the standby or the MAC has changed. */
  settled(device: DeviceKey, call: Call): boolean {
    const { kind, address, value, refusal } = call;
    if (address !== STANDBY && address !== MACS) return false;
    const before = { ...this.find(device) };
    if (address === MACS) {
      const [first] = [value].flat();
      const mac = typeof first === 'string' ? macIn(first) : undefined;
      if (mac !== undefined) this.edit(device).mac = mac;
    } else if (kind === 'write' && call.argument === true && !refusal) {
      Object.assign(this.edit(device), { asleepSince: performance.now(), wake: undefined });
    } else if (kind === 'read' && value !== true && !(refusal && isTransient(refusal))) {
      if (performance.now() - (before.asleepSince ?? Infinity) > FALLING_ASLEEP_MS)
        this.edit(device).asleepSince = undefined;
    }
    const after = this.find(device);
    return after?.mac !== before.mac || after?.asleepSince !== before.asleepSince;
  }

  private edit(device: DeviceKey): StandbyRecord {
    const record = this.find(device) ?? { mac: undefined, asleepSince: undefined };
    if (device.serial !== null) this.bySerial.set(device.serial, record);
    this.byAddress.set(device.key, record);
    dropOldestOver(MAX_REMEMBERED, this.bySerial);
    dropOldestOver(MAX_REMEMBERED, this.byAddress);
    return record;
  }
}

export const standbyRegistry = new StandbyRegistry();

/** Reads whether a device is still in standby. An answer alone does not show that it has woken. */
export class StandbyCheck {
  private running = false;

  constructor(private readonly dispatcher: Dispatcher) {}

  run(device: DeviceKey): void {
    if (this.running || standbyRegistry.find(device)?.asleepSince === undefined) return;
    this.running = true;
    const options = { lane: 'background', owner: this, timeout: Infinity } as const;
    this.dispatcher.submit(new Job(readStandby(), options, () => (this.running = false)));
  }
}

function* readStandby(): Task<void> {
  yield [new Call('read', STANDBY)];
}
