import { Scope, type Site, type SiteAccess } from '../../lib/site';
import type { Target } from '../shared/runtime/device-source';

/** Works out what an `ssc-device` with a site means: its unit where the site last saw it, or that unit's replacement. */
export class DeviceInSite {
  private meant: Target | undefined;
  private access: SiteAccess | undefined;
  private leases = 0;
  readonly close: () => void;

  constructor(
    private readonly site: Site,
    private readonly configured: Target,
    private readonly define: (meant: Target) => void,
  ) {
    this.close = site.listen(({ site, device }) => {
      if (site.length + device.length > 0) this.resolve();
    });
    this.resolve();
  }

  private resolve(): void {
    const { configured, useSite } = this;
    const { view } = this.site;
    const { options } = configured;
    const id = options.serial === undefined ? undefined : view.idOf(options.serial);
    const device = id === undefined ? undefined : view.device(id)?.device;
    const serial = device?.serial ?? options.serial;
    if (this.meant && this.meant.options.serial === serial) return;
    const lastSeen = device?.host && device.port ? { host: device.host, port: device.port } : undefined;
    // A chosen model and a MAC describe the unit that was entered, not its replacement.
    const replaced = serial === options.serial ? {} : { serial, model: undefined, mac: undefined };
    const endpoint = lastSeen ?? configured.endpoint;
    this.meant = { ...configured, endpoint, options: { ...options, ...replaced }, useSite };
    this.define(this.meant);
  }

  /** A site that no node uses sends nothing, and a device that no node uses is no use of it. */
  private readonly useSite = () => {
    const { key: id, options } = this.configured;
    this.leases++;
    const access = (this.access ??= this.site.use({
      id,
      name: options.name ?? `ssc-device ${id}`,
      scope: new Scope(),
    }));
    return () => {
      if (--this.leases > 0) return Promise.resolve();
      this.access = undefined;
      return access.close();
    };
  };
}
