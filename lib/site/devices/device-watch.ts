import { controlAt } from '../../catalogue';
import type { Lease } from '../../client';
import type { Value } from '../../protocol/value';
import type { UnitKind } from '../../watch/unit';
import { UnitWatch, type UnitEvent } from '../../watch/unit-watch';
import type { WatchListener } from '../../watch/watch';

export interface DeviceWatchListener<State> extends WatchListener<UnitEvent<State>> {
  /** A value has changed. Unlike an event, this does not wait for the rest of the change. */
  value(address: string, late: boolean): void;
}

/** Watches all channels or bays of a device and some further addresses, and gives the raw values too. */
export class DeviceWatch<State> extends UnitWatch<State> {
  constructor(
    lease: Lease,
    private readonly valueListener: DeviceWatchListener<State>,
    kind: UnitKind<State>,
    private readonly further: readonly string[],
  ) {
    super(lease, valueListener, kind, undefined);
  }

  /** Whether the values are complete and up to date. */
  get current(): boolean {
    return this.live;
  }

  value(address: string): Value | undefined {
    return this.interest.get(address);
  }

  /** Whether the device has said that it has no such method. */
  lacks(address: string): boolean {
    return this.interest.missing.includes(address);
  }

  protected override watching(addresses: readonly string[]): void {
    super.watching([...addresses, ...this.further]);
  }

  protected override valueChanged(address: string, value: Value | undefined, late: boolean): void {
    this.valueListener.value(address, late);
    // A mute needs no event besides its value, and an alarm would otherwise cause thousands of them.
    if (controlAt(address)?.name !== 'mute') super.valueChanged(address, value, late);
  }
}
