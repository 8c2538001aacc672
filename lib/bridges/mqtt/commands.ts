import { catalogueFor } from '../../catalogue';
import { convertValue } from '../../catalogue/convert';
import type { Lease } from '../../client';
import { covers, parseAddresses } from '../../protocol/address';
import { asSscError, type ErrorCode } from '../../protocol/errors';
import type { DeviceView, MuteValue, SiteAccess } from '../../site';

const BLOCKED = 'This write can interrupt service, so it is never taken over MQTT.';

export type Failed = (failure: { code: ErrorCode; message: string }) => void;

function muteValue(address: string, text: string): MuteValue {
  if (text.trim().toLowerCase() === 'toggle') return 'toggle';
  return convertValue(catalogueFor('mcr4').find('/rx1/mute_state'), address, text) === true;
}

/** The channels whose mute an address means. */
function mutedBy(address: string, { channels }: DeviceView): number[] {
  if (!address.toLowerCase().endsWith('/mute_state')) return [];
  return channels
    .map(({ channel }) => channel)
    .filter((channel) => covers(address, `/rx${channel}/mute_state`));
}

/** Carries out the writes that arrive on `set` topics. */
export class Commands {
  private readonly leases = new Set<Lease>();

  constructor(private readonly site: SiteAccess) {}

  run(view: DeviceView, addresses: string, text: string, failed: Failed): void {
    try {
      const all = parseAddresses(addresses);
      const others = all.filter((address) => mutedBy(address, view).length === 0);
      const channels = new Set(all.flatMap((address) => mutedBy(address, view)));
      if (channels.size > 0) this.mute(view, [...channels], muteValue(addresses, text), failed);
      if (others.length > 0) this.write(view, others, text, failed);
    } catch (error) {
      failed(asSscError(error));
    }
  }

  /** Writes that are still waiting are never sent. */
  close(): Promise<unknown> {
    return Promise.all(Array.from(this.leases, (lease) => lease.release()));
  }

  private mute(view: DeviceView, channels: readonly number[], value: MuteValue, failed: Failed): void {
    for (const channel of channels.length === view.channels.length ? [null] : channels) {
      this.site.mute({ device: view.device.id, channel }, value, ({ payload }) => {
        if (payload.unconfirmed[0]) failed(payload.unconfirmed[0]);
      });
    }
  }

  private write({ device }: DeviceView, addresses: readonly string[], text: string, failed: Failed): void {
    const lease = this.site.lease(device.id);
    const assignments = addresses.map((address) => [address, text] as const);
    this.leases.add(lease);
    lease.write(assignments, false, (result) => {
      const failure = result.error ?? result.value.failures[0];
      void lease.release().then(() => this.leases.delete(lease));
      if (failure)
        failed(failure.code === 'SSC_BLOCKED' ? { code: failure.code, message: BLOCKED } : failure);
    });
  }
}
