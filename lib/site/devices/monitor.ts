import { controlAt } from '../../catalogue';
import type { Catalogue } from '../../catalogue/types';
import { earliestArrival, isLate, type Lease } from '../../client';
import { IDENTITY } from '../../protocol/osc';
import { bays, type Bay } from '../../watch/bay';
import { microphones, type Microphone } from '../../watch/microphone';
import { asBoolean } from '../../watch/unit';
import type { UnitEvent } from '../../watch/unit-watch';
import {
  faultKey,
  isLinked,
  type Channel,
  type ChargerBay,
  type Device,
  type Presence,
} from '../model/device';
import type { SiteModel } from '../model/model';
import { dectIdentity } from '../transmitters/ipei';
import { DeviceWatch, type DeviceWatchListener } from './device-watch';
import { observeBay, observeLink, observeMicrophone, observeMute } from './observations';
import { observePresence, observeUnit } from './observations';
import { ownRoomIn } from './own-room';
import type { DeviceRegistry } from './registry';

/** A device that answers, but has not given its values by now, is of no more use than a silent one. */
const CATCH_UP_LIMIT_MS = 15_000;
/** The site judges batteries by itself, so the watch's own threshold is never reached. */
const MICROPHONES = microphones({ lowBattery: -1, rf: false });

function rfpiAddresses(catalogue: Catalogue): string[] {
  const ofChannels = Array.from({ length: catalogue.channels }, (_, index) =>
    catalogue.rfpiAddress(index + 1),
  );
  return [catalogue.bayRfpisAddress, ...ofChannels].filter((address) => address !== undefined);
}

/** Keeps the model up to date with one device, until it is closed. */
export class DeviceMonitor implements DeviceWatchListener<Microphone | Bay> {
  private readonly watch: DeviceWatch<Microphone> | DeviceWatch<Bay>;
  private catchUpLimit: NodeJS.Timeout | undefined;
  /** The state of the connection when it was last looked at. */
  private connection = '';

  constructor(
    private readonly model: SiteModel,
    private readonly registry: DeviceRegistry,
    private readonly device: Device,
    readonly lease: Lease,
  ) {
    const { catalogue } = device;
    const further = [
      IDENTITY.name,
      ...catalogue.roomAddresses,
      ...rfpiAddresses(catalogue),
      ...catalogue.faultAddresses,
    ];
    this.watch =
      catalogue.kind === 'charger'
        ? new DeviceWatch<Bay>(lease, this, bays, further)
        : new DeviceWatch<Microphone>(lease, this, MICROPHONES, further);
    device.monitoring = 'catching-up';
  }

  start(): void {
    this.watch.start();
  }

  close(): Promise<void> {
    const { device } = this;
    clearTimeout(this.catchUpLimit);
    device.monitoring = 'off';
    device.silence = null;
    this.outdateReadings();
    return this.watch.close();
  }

  event({ event, unit, payload, late }: UnitEvent<Microphone | Bay>): void {
    const timely = !late && event !== 'initial';
    const channel = this.device.channels[unit - 1];
    const bay = this.device.bays[unit - 1];
    if (channel && 'channel' in payload) observeMicrophone(this.model, channel, payload, timely);
    else if (bay && 'bay' in payload) observeBay(this.model, bay, payload, this.rfpiIn(bay), timely);
  }

  value(address: string, late: boolean): void {
    const { device } = this;
    const { catalogue } = device;
    const control = controlAt(address);
    const channel = device.channels[(control?.channel ?? 0) - 1];
    if (channel && (control?.name === 'mute' || control?.name === 'linked')) {
      this.readSwitches(channel, late);
      // The answer to a hold's mute is followed by a look at all channels, so an alarm is spared this one.
      const { command } = channel;
      if (command?.state !== 'unanswered' || !command.origin.urgent)
        this.model.emit('readings-changed', device);
    } else if (catalogue.faultAddresses.includes(address)) this.readFaults();
    else if (address === IDENTITY.name || catalogue.roomAddresses.includes(address)) this.readIdentity();
    else if (rfpiAddresses(catalogue).includes(address)) this.readRfpis();
  }

  /** The connection may have changed, or the values may have become current. */
  changed(): void {
    const { lease, watch, device } = this;
    const connection = `${lease.state} ${lease.epoch} ${String(lease.standby)} ${lease.wakeState ?? ''}`;
    const monitoring = watch.current ? 'current' : 'catching-up';
    if (connection === this.connection && monitoring === device.monitoring) return;
    this.connection = connection;
    device.monitoring = monitoring;
    device.silence = lease.state === 'offline' ? lease.adviceOnSilence : null;
    this.outdateReadings();
    this.readStandby();
    if (watch.current) {
      this.setPresence('online');
      for (const channel of device.channels) this.readSwitches(channel, true);
      this.readRfpis();
      this.readFaults();
    } else if (lease.state === 'offline') this.setPresence('offline');
    else this.catchUpLimit ??= setTimeout(() => this.setPresence('offline'), CATCH_UP_LIMIT_MS);
    this.readIdentity();
    this.model.emit('readings-changed', device);
  }

  // The watch calls `changed` after each of these three, so they have nothing to do.
  online(): void {}
  failed(): void {}
  unsuitable(): void {}

  private setPresence(presence: Presence): void {
    clearTimeout(this.catchUpLimit);
    this.catchUpLimit = undefined;
    observePresence(this.model, this.device, presence, isLate(earliestArrival()));
  }

  private outdateReadings(): void {
    for (const { mute, link } of this.device.channels) mute.current = link.current = false;
  }

  private readSwitches(channel: Channel, late: boolean): void {
    const { catalogue } = this.device;
    const mute = catalogue.control('mute', channel.number);
    const link = catalogue.control('linked', channel.number);
    if (!mute || !link) return;
    const muted = asBoolean(this.watch.value(mute.address));
    observeMute(this.model, channel, muted, late);
    observeLink(channel, asBoolean(link.decode(this.watch.value(link.address))), late);
    // A receiver may refuse to read the mute of a channel without a link, which is no fault.
    if (muted === null && (isLinked(channel) || this.watch.lacks(mute.address))) channel.muteFault = 'read';
    else if (muted !== null && channel.muteFault === 'read') channel.muteFault = null;
    this.model.markDevice(this.device);
  }

  private readStandby(): void {
    const { lease, device } = this;
    // The lease knows nothing of a wake from before a restart, which has failed if the unit still sleeps.
    const wake = lease.standby ? (lease.wakeState ?? (device.wake && 'failed')) : null;
    if (device.standby !== lease.standby || device.wake !== wake) this.model.saveSoon();
    if (lease.standby) device.outageAt = null;
    device.standby = lease.standby;
    device.wake = wake;
  }

  private readIdentity(): void {
    const { lease, device, watch } = this;
    const { host, port, name, product, firmware } = lease.info();
    if (host !== device.host || port !== device.port || (watch.current && name !== device.name))
      this.model.dirty.moved.add(device.key);
    Object.assign(device, { host, port, mac: lease.mac ?? device.mac });
    if (watch.current) {
      const values = device.catalogue.roomAddresses.map((address) => watch.value(address));
      // A device that refuses to say where it is has not thereby moved.
      const ownRoom = values.every((value) => value === undefined)
        ? (device.ownRoom ?? '')
        : ownRoomIn(values);
      if (ownRoom !== (device.ownRoom ?? ownRoom)) this.registry.ownRoomChanged(device);
      Object.assign(device, { name, product, firmware, ownRoom });
    }
    this.registry.place(device);
  }

  private readFaults(): void {
    const { device, watch } = this;
    const { catalogue } = device;
    device.faults = catalogue.faultAddresses.flatMap((address) =>
      catalogue.faultsIn(address, watch.value(address)),
    );
    if (watch.current) {
      const reported = device.faults.map(faultKey);
      device.dismissedFaults = device.dismissedFaults.filter((key) => reported.includes(key));
    }
    this.model.markDevice(device);
  }

  private readRfpis(): void {
    const { channels, bays, catalogue } = this.device;
    for (const channel of channels) {
      const rfpi = dectIdentity(this.watch.value(catalogue.rfpiAddress(channel.number) ?? ''));
      if (rfpi === null || rfpi === channel.rfpi) continue;
      channel.rfpi = rfpi;
      observeUnit(this.model, channel, false);
    }
    for (const bay of bays) {
      // The RFPI of an emptied bay goes blank before or after the bay's own event, so a blank one is ignored.
      const rfpi = this.rfpiIn(bay);
      if (bay.state?.occupied && rfpi !== null && rfpi !== bay.rfpi)
        observeBay(this.model, bay, bay.state, rfpi, false);
    }
  }

  private rfpiIn({ number }: ChargerBay): string | null {
    const rfpis = this.watch.value(this.device.catalogue.bayRfpisAddress ?? '');
    return dectIdentity(Array.isArray(rfpis) ? rfpis[number - 1] : null);
  }
}
