import { directory, pool, type DeviceInfo, type Lease, type Log } from '../../client';
import { Discovery, MAX_HOSTS } from '../../discovery';
import { formatEndpoint } from '../../protocol/endpoint';
import { neverAnswered, type Device } from '../model/device';
import type { SiteModel } from '../model/model';
import { deviceInfo } from '../model/snapshots';
import { DeviceMonitor } from './monitor';
import { observePresence } from './observations';
import type { DeviceRegistry } from './registry';
import { UnitComparison } from './same-unit';
import { SlicedWork } from './sliced-work';

/** All of a site's connections: the search, and a monitor for each device. */
export class DeviceSupervisor {
  private readonly monitors = new Map<Device, DeviceMonitor>();
  private readonly comparisons = new Set<UnitComparison>();
  private readonly closing = new Set<Promise<unknown>>();
  private starting: SlicedWork<Device> | undefined;
  private discovery: Discovery | undefined;

  constructor(
    private readonly model: SiteModel,
    private readonly registry: DeviceRegistry,
    private readonly log: Log,
  ) {
    model.on('device-added', (device) => this.added(device));
    model.on('device-removed', (device) => this.removed(device));
  }

  get running(): boolean {
    return this.starting !== undefined;
  }

  /** Contacts the remembered devices. The search comes after that, so that it need not ask them too. */
  start(): void {
    const { model } = this;
    const remembered = [...model.devices.values()].filter((device) => !neverAnswered(device));
    const contact = (device: Device) => {
      if (model.devices.get(device.key) !== device) return;
      this.monitor(device);
      model.emit('device-placed', device);
    };
    this.starting = new SlicedWork(remembered, contact, () => this.search());
    this.starting.start();
  }

  /** Contacts at once the devices that a large site has not got to yet, for a command that cannot wait. */
  hurry(): void {
    this.starting?.finishNow();
  }

  /** Makes every device's state unknown. Settles when the sockets are free. */
  stop(): Promise<unknown> {
    const { model, discovery } = this;
    this.starting?.cancel();
    this.starting = this.discovery = undefined;
    const open = [...this.monitors.values(), ...this.comparisons];
    this.monitors.clear();
    this.comparisons.clear();
    const closed = [...(discovery ? [discovery] : []), ...open].map((each): Promise<unknown> => each.close());
    model.searchEnded = model.ready = false;
    for (const device of model.devices.values()) observePresence(model, device, 'connecting', false);
    return Promise.all([...closed, ...this.closing]);
  }

  /** The lease of the device's monitor, which the caller must not release. */
  leaseOf(device: Device): Lease | undefined {
    return this.monitors.get(device)?.lease;
  }

  /** A further lease on the device, which the caller must release. */
  acquire({ host, port, serial, mac, standby }: Device): Lease {
    const { timeout, gap } = this.model.options;
    const endpoint = host === null || port === null ? undefined : { host, port };
    const unit = { serial: serial ?? undefined, mac: mac ?? undefined, standby };
    return pool.acquire(endpoint, { ...unit, timeout, gap, log: this.log });
  }

  private monitor(device: Device): void {
    const monitor = new DeviceMonitor(this.model, this.registry, device, this.acquire(device));
    this.monitors.set(device, monitor);
    monitor.start();
  }

  private added(device: Device): void {
    if (!this.running) return;
    if (!neverAnswered(device)) this.monitor(device);
    else if (this.model.searchEnded) observePresence(this.model, device, 'offline', false);
  }

  /** The search forgets the unit too, so that it finds it anew if it answers. */
  private removed(device: Device): void {
    const monitor = this.monitors.get(device);
    const serial = monitor ? device.serial : device.duplicateSerial;
    this.monitors.delete(device);
    if (monitor) this.awaitClosing(monitor.close());
    if (serial !== null) this.discovery?.forget(serial);
  }

  private awaitClosing(closed: Promise<unknown>): void {
    this.closing.add(closed);
    void closed.then(() => this.closing.delete(closed));
  }

  private search(): void {
    const { options, config, devices } = this.model;
    const { mdns } = options;
    const hosts = [...config.searched.values()].slice(0, MAX_HOSTS);
    const known = Array.from(devices.values(), deviceInfo).flatMap(({ host, port, ...rest }) =>
      host === null || port === null || rest.model === null ? [] : { ...rest, host, port },
    );
    this.discovery = new Discovery(
      { mdns, hosts, known, family: 'all', firstSearchMs: mdns || hosts.length > 0 ? undefined : 0 },
      {
        onAnswer: (device) => this.answered(device),
        onChange: () => this.endSearchIfDone(),
        onProblem: (text) => this.log.warn(text),
      },
    );
  }

  /** A known serial at a second address is the same unit, or another one that would otherwise never be muted. */
  private answered(info: DeviceInfo): void {
    const { model, registry } = this;
    const known = model.devices.get(info.serial ?? '');
    const first = known && !neverAnswered(known) ? this.leaseOf(known)?.endpoint : undefined;
    const firstKey = first && formatEndpoint(first);
    const answersAtFirst =
      known?.presence === 'connecting' || directory.at(firstKey ?? '')?.serial === info.serial;
    if (!first || firstKey === formatEndpoint(info) || !answersAtFirst) {
      registry.answered(info);
      return;
    }
    const { timeout, gap } = model.options;
    const comparison = new UnitComparison(info, first, { timeout, gap });
    this.comparisons.add(comparison);
    void comparison.sameUnit.then((same) => {
      if (!this.comparisons.delete(comparison)) return;
      this.awaitClosing(comparison.close());
      if (same) registry.answered(info);
      else registry.answeredWithDuplicateSerial(info);
      this.endSearchIfDone();
    });
  }

  private endSearchIfDone(): void {
    const { model } = this;
    if (model.searchEnded || !this.discovery?.settled || this.comparisons.size > 0) return;
    // Transmitters are not published during the first search, so all of them are due now.
    if (!model.searched) model.markEverything();
    model.searchEnded = true;
    model.searchedWith = model.config.searchKey;
    for (const device of model.devices.values())
      if (neverAnswered(device)) observePresence(model, device, 'offline', false);
    model.markSetup();
    model.saveSoon();
  }
}
