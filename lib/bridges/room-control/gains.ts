import type { Control } from '../../catalogue/types';
import type { Lease } from '../../client';
import type { Value } from '../../protocol/value';
import { ValueWatch } from '../../watch/value-watch';

export function decibels(gain: Control, value: Value | undefined): number | null {
  const decoded = gain.decode(value);
  return typeof decoded === 'number' ? decoded : null;
}

/** Watches the gains of one receiver, which the site itself does not. */
export class Gains {
  private readonly values = new Map<number, number | null>();
  private readonly watch: ValueWatch;
  /** Whether the gains have been read, or have been found to be out of reach. */
  settled = false;

  /** `changed` gets the channel of a new value, and no channel once the gains have settled. */
  constructor(
    readonly controls: readonly Control[],
    lease: Lease,
    changed: (channel?: number) => void,
  ) {
    // A gain that cannot be watched is shown as unknown, and the site reports outages.
    const ignore = () => undefined;
    this.watch = new ValueWatch(
      lease,
      {
        event: ({ address, value }) => {
          const gain = controls.find((control) => control.address === address);
          if (!gain?.channel) return;
          this.values.set(gain.channel, decibels(gain, value));
          changed(gain.channel);
        },
        online: ignore,
        failed: ignore,
        unsuitable: ignore,
        changed: ignore,
      },
      controls.map(({ address }) => address),
      { initial: true, interval: 0 },
    );
    this.watch.start();
    this.watch.whenReady(() => {
      this.settled = true;
      changed();
    });
  }

  /** The last known gain of a channel, in decibels. */
  of(channel: number): number | null {
    return this.values.get(channel) ?? null;
  }

  close(): Promise<void> {
    return this.watch.close();
  }
}
