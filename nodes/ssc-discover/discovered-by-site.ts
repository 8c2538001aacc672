import type { DeviceInfo } from '../../lib/client';
import { inFamily, type DiscoveryListener, type FamilyFilter } from '../../lib/discovery';
import { DEFAULT_PORT } from '../../lib/protocol/osc';
import { Scope, type Site, type SiteAccess, type Changes, type ListedDeviceInfo } from '../../lib/site';

/** A site's devices, offered to `ssc-discover` the way that its own search would. */
export class DiscoveredBySite {
  settled = false;
  private readonly access: SiteAccess;
  /** Where each device was that the node has already been given, since the site's first change of it repeats that. */
  private readonly startedWith: Map<string, string>;

  constructor(
    site: Site,
    user: { id: string; name: string },
    private readonly family: FamilyFilter,
    private readonly listener: Pick<DiscoveryListener, 'onFound' | 'onChange'>,
  ) {
    this.access = site.use({ ...user, scope: new Scope(), onChange: (changes) => this.changed(changes) });
    this.startedWith = new Map(this.wanted().map((device) => [device.id, placeOf(device)]));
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

  private wanted(): ListedDeviceInfo[] {
    return this.access.devices().filter((device) => this.wants(device));
  }

  /** An expected device that has never answered may be of any family. It counts once the site has searched. */
  private wants({ model }: ListedDeviceInfo): boolean {
    return model === null ? this.access.ready : inFamily(model, this.family);
  }

  private changed({ site, device: changes }: Changes): void {
    if (site.length + changes.length === 0) return;
    const moved = changes.flatMap(({ before, after }) =>
      after && (!before || placeOf(before.device) !== placeOf(after.device)) ? after.device : [],
    );
    const becameReady = site[0]?.after?.ready === true;
    const expected = becameReady ? this.access.devices().filter(({ model }) => model === null) : [];
    for (const [place, device] of new Map([...moved, ...expected].map((each) => [placeOf(each), each]))) {
      const isRepeat = this.startedWith.get(device.id) === place;
      this.startedWith.delete(device.id);
      if (this.wants(device) && !isRepeat) this.listener.onFound?.(asDeviceInfo(device));
    }
    this.settled ||= this.access.ready;
    this.listener.onChange();
  }
}

const placeOf = ({ id, host, port }: ListedDeviceInfo) => `${id} ${host ?? ''} ${port ?? ''}`;

/** A device that is expected by its serial has no address until it has answered. */
function asDeviceInfo(device: ListedDeviceInfo): DeviceInfo {
  const { id, name, host, port, model, product, serial, firmware, room, building } = device;
  return {
    id,
    name,
    host: host ?? '',
    port: port ?? DEFAULT_PORT,
    model,
    product,
    serial,
    firmware,
    room,
    building,
  };
}
