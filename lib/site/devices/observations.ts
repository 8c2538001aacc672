// What the model makes of the values that a device has given. No I/O.
import type { Bay } from '../../watch/bay';
import type { Microphone } from '../../watch/microphone';
import { isHeld, type Channel, type ChargerBay, type Device, type Presence } from '../model/device';
import { BY_DEVICE, type SiteModel } from '../model/model';
import { transmitterAt } from '../model/snapshots';
import { awaitsLink } from '../mute/desired-state';
import { addIncident, DROPOUT_WINDOW_MS, MAX_DROPOUT_MS, OUTAGE_WINDOW_MS } from '../problems/rules';
import { dectIdentity } from '../transmitters/ipei';

/** Devices that fall silent together are noticed within this time of each other. */
const SAME_OUTAGE_MS = 10_000;

/** Null means that the receiver did not say. */
export function observeMute(model: SiteModel, channel: Channel, muted: boolean | null, late = false): void {
  const { mute, command } = channel;
  if (muted === false && (isHeld(channel) || command?.muted)) channel.echoDoubted = true;
  if (mute.value !== muted) {
    const askedFor = command?.muted === muted && command.state === 'unanswered';
    model.dirty.causes.set(channel, { late, by: askedFor ? command.origin.by : BY_DEVICE });
  }
  mute.value = muted;
  mute.current = true;
}

export function observeLink({ link, command }: Channel, linked: boolean | null, late = false): void {
  // The presenter may have muted since a link that was not seen as it came, so an unmute stops waiting for it.
  if (late && linked && !link.value && awaitsLink(command) && !command.muted) command.state = 'finished';
  link.value = linked;
  link.current = true;
}

export function observeMicrophone(
  model: SiteModel,
  channel: Channel,
  microphone: Microphone,
  timely: boolean,
): void {
  const now = performance.now();
  const ipei = microphone.ipei === null && microphone.linked ? channel.ipei : dectIdentity(microphone.ipei);
  const linked = microphone.linked ?? channel.linked;
  const isAnother = ipei !== channel.ipei;
  // An identity that merely becomes readable on a standing link is not a pairing that happened just now.
  const seenToHappen = timely && !(isAnother && channel.ipei === null && channel.linked);
  if (!timely || isAnother) channel.linkLostAt = null;
  else if (channel.linked && !linked)
    channel.linkLostAt = transmitterAt(model, channel)?.state === 'docked' ? null : now;
  else if (linked && channel.linkLostAt !== null) {
    const onPurpose = channel.device.actionAt > channel.linkLostAt - MAX_DROPOUT_MS;
    if (now - channel.linkLostAt <= MAX_DROPOUT_MS && !onPurpose)
      addIncident(channel.dropouts, now, DROPOUT_WINDOW_MS);
    channel.linkLostAt = null;
  }
  if (isAnother) channel.linkedAt = channel.battery = null;
  if (linked && (!channel.linked || channel.linkedAt === null)) channel.linkedAt = now;
  channel.microphone = microphone;
  channel.name = microphone.name;
  channel.ipei = ipei;
  channel.linked = linked;
  channel.battery = microphone.battery ?? channel.battery;
  observeUnit(model, channel, seenToHappen);
}

export function observeBay(
  model: SiteModel,
  bay: ChargerBay,
  state: Bay,
  rfpi: string | null,
  timely: boolean,
): void {
  const faulty = state.state === 'error' || state.errors.length > 0;
  if (state.state !== null || faulty) bay.faults = faulty ? state.errors : null;
  bay.rfpi = state.occupied ? (rfpi ?? bay.rfpi) : null;
  bay.state = state;
  observeUnit(model, bay, timely);
}

export function observeUnit(model: SiteModel, unit: Channel | ChargerBay, timely: boolean): void {
  if (!timely) model.dirty.causes.set(unit, { late: true, by: BY_DEVICE });
  model.markDevice(unit.device);
  model.emit('unit-changed', unit, timely);
}

/** `stalled` says that this process has just stood still, which may be all that the silence means. */
export function observePresence(
  model: SiteModel,
  device: Device,
  presence: Presence,
  stalled: boolean,
): void {
  const now = performance.now();
  const before = device.presence;
  if (presence === before) return;
  if (presence !== 'connecting' && device.online !== (presence === 'online')) {
    device.online = presence === 'online';
    device.since = now;
  }
  device.presence = presence;
  if (presence === 'online' && device.outageAt !== null) addIncident(device.outages, now, OUTAGE_WINDOW_MS);
  device.outageAt = presence === 'offline' && before === 'online' && !device.standby && !stalled ? now : null;
  if (device.outageAt !== null) excuseOutageOfSite(model, now);
  for (const channel of device.channels) channel.linkLostAt = null;
  for (const unit of [...device.channels, ...device.bays]) observeUnit(model, unit, false);
  model.markDevice(device);
}

/** When several devices fall silent together and none is left, the cause is not any one of them. */
function excuseOutageOfSite({ devices }: SiteModel, now: number): void {
  for (const { presence } of devices.values()) if (presence === 'online') return;
  const silent = [...devices.values()].filter(
    ({ outageAt }) => now - (outageAt ?? -Infinity) < SAME_OUTAGE_MS,
  );
  if (silent.length > 1) for (const device of silent) device.outageAt = null;
}
