import { catalogueFor } from '../../catalogue';
import { describeValue } from '../../catalogue/describe';
import type { Catalogue } from '../../catalogue/types';
import type { Lease, Result } from '../../client';
import type { Value } from '../../protocol/value';
import type { DeviceView } from '../../site';
import { ValueWatch } from '../../watch/value-watch';
import type { Gain } from './commands';

const RACK_GAIN = '/audio/out1/gain_db';

/** Watches and sets the gains of one receiver, in decibels, although a rack counts steps. */
export class Gains {
  private readonly catalogue: Catalogue;
  private readonly values = new Map<string, Value>();
  private readonly watch: ValueWatch;
  /** Whether the gains have been read, or have been found to be out of reach. */
  settled = false;

  constructor(
    { device, channels }: DeviceView,
    private readonly lease: Lease,
    changed: () => void,
  ) {
    this.catalogue = catalogueFor(device.model ?? 'unknown');
    // A gain that cannot be watched is shown as unknown, and the site tells of outages.
    const ignore = () => undefined;
    this.watch = new ValueWatch(
      lease,
      {
        event: ({ address, value }) => {
          this.values.set(address, value);
          if (this.settled) changed();
        },
        online: ignore,
        failed: ignore,
        unsuitable: ignore,
        changed: ignore,
      },
      channels.map(({ channel }) => this.addressOf(channel)),
      { initial: true, interval: 0 },
    );
    this.watch.start();
    this.watch.whenReady(() => {
      this.settled = true;
      changed();
    });
  }

  /** The last known gain of a channel. */
  of(channel: number): number | null {
    const address = this.addressOf(channel);
    return this.decibels(address, this.values.get(address));
  }

  /** Calls back with the gain that is then in force. */
  set(channel: number, gain: Gain['value'], done: (result: Result<number | null>) => void): void {
    const address = this.addressOf(channel);
    this.lease.write([[address, typeof gain === 'number' ? `${gain} dB` : gain]], false, (result) => {
      if (result.error) done(result);
      else if (result.value.failures[0]) done({ error: result.value.failures[0] });
      else done({ value: this.decibels(address, result.value.values.get(address)) });
    });
  }

  close(): Promise<void> {
    return this.watch.close();
  }

  private addressOf(channel: number): string {
    return this.catalogue.find(RACK_GAIN) ? RACK_GAIN : `/audio/rx${channel}/gain`;
  }

  private decibels(address: string, value: Value | undefined): number | null {
    const text = describeValue(this.catalogue.find(address), value ?? null);
    return text.endsWith(' dB') ? parseFloat(text) : null;
  }
}
