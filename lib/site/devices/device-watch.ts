import type { Lease } from '../../client';
import type { Value } from '../../protocol/value';
import type { UnitKind } from '../../watch/unit';
import { UnitWatch, type UnitEvent } from '../../watch/unit-watch';
import type { WatchListener } from '../../watch/watch';

export interface DeviceWatchListener<State> extends WatchListener<UnitEvent<State>> {
  /** A value has changed. Unlike an event, this does not wait for the rest of the change. */
  value(address: string): void;
}

/** Watches all channels or bays of a device and some further addresses, and gives the raw values too. */
export class DeviceWatch<State> extends UnitWatch<State> {
  constructor(
    lease: Lease,
    private readonly hears: DeviceWatchListener<State>,
    kind: UnitKind<State>,
    private readonly further: readonly string[],
  ) {
    super(lease, hears, kind, undefined);
  }

  /** Whether the values are complete and up to date. */
  get current(): boolean {
    return this.live;
  }

  value(address: string): Value | undefined {
    return this.interest.get(address);
  }

  protected override watching(addresses: readonly string[]): void {
    super.watching([...addresses, ...this.further]);
  }

  protected override valueChanged(address: string, value: Value | undefined, late: boolean): void {
    this.hears.value(address);
    // The value says all there is to say of a mute, and an alarm would otherwise cause thousands of events.
    if (!address.endsWith('/mute_state')) super.valueChanged(address, value, late);
  }
}
