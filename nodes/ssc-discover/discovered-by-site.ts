import type { DeviceInfo } from '../../lib/client';
import { inFamily, type DiscoveryListener, type FamilyFilter } from '../../lib/discovery';
import { DEFAULT_PORT } from '../../lib/protocol/osc';
import { Scope, type Site, type SiteAccess, type SiteChange, type SiteDevice } from '../../lib/site';

/** A site's devices, offered to `ssc-discover` the way that its own search would. */
export class DiscoveredBySite {
  settled = false;
  private readonly access: SiteAccess;
  /** The address at which each device was last passed to `onFound`. */
  private readonly told = new Map<string, string>();

  constructor(
    site: Site,
    user: { id: string; name: string },
    private readonly family: FamilyFilter,
    private readonly listener: Pick<DiscoveryListener, 'onFound' | 'onChange'>,
  ) {
    this.access = site.use({ ...user, scope: new Scope(), onChange: (change) => this.changed(change) });
    for (const device of this.devices) this.told.set(device.id, addressOf(device));
  }

  get devices(): DeviceInfo[] {
    return this.wanted().map(asDeviceInfo);
  }

  get size(): number {
    return this.wanted().length;
  }

  get silent(): number {
    return this.wanted().filter(({ online }) => !online).length;
  }

  close(): Promise<unknown> {
    return this.access.close();
  }

  private wanted(): SiteDevice[] {
    return this.access.devices().filter((device) => this.wants(device));
  }

  /** An expected device that has never answered may be of any family. It counts once the site has searched. */
  private wants({ model }: SiteDevice): boolean {
    return model === null ? this.access.ready : inFamily(model, this.family);
  }

  private changed({ everything, layout, devices: ids }: SiteChange): void {
    if (!everything && !layout && ids.size === 0) return;
    const changed = everything ? this.access.devices() : [...ids].flatMap((id) => this.deviceOrForget(id));
    for (const device of changed) {
      if (!this.wants(device) || this.told.get(device.id) === addressOf(device)) continue;
      this.told.set(device.id, addressOf(device));
      this.listener.onFound?.(asDeviceInfo(device));
    }
    this.settled ||= this.access.ready;
    this.listener.onChange();
  }

  private deviceOrForget(id: string): SiteDevice[] {
    const view = this.access.device(id);
    if (!view) this.told.delete(id);
    return view ? [view.device] : [];
  }
}

const addressOf = ({ host, port }: DeviceInfo | SiteDevice) => `${host ?? ''} ${port ?? ''}`;

/** A device that is expected by its serial has no address until it has answered. */
function asDeviceInfo(device: SiteDevice): DeviceInfo {
  const { id, name, host, port, model, product, serial, firmware, room } = device;
  return { id, name, host: host ?? '', port: port ?? DEFAULT_PORT, model, product, serial, firmware, room };
}
