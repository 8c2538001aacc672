// Cuts a site's views down to what the page shows, so that a change in anything else is not sent.
import { catalogueFor } from '../../catalogue';
import { formatEndpoint } from '../../protocol/endpoint';
import { DEFAULT_PORT } from '../../protocol/osc';
import { hasRoom, longName, PROBLEM_KINDS, roomId } from '../../site';
import type { BayView, ChannelView, DeviceView, Place, Problem, RemarkInfo } from '../../site';
import type { RoomSnapshot, SiteView, TransmitterInfo } from '../../site';
import type { Language } from '../../text';
import type { BayFacts, ChannelFacts, DeviceFacts, ProblemFacts, ReadinessFacts } from './wire';
import type { RemarkFacts, RoomFacts, TransmitterFacts } from './wire';

const roomIdOf = (place: Place) => (hasRoom(place) ? roomId(place) : null);
const remarkFacts = ({ by, note, at }: RemarkInfo): RemarkFacts => ({ by, note, at: Date.parse(at) });

function dockFacts({ device, bay }: NonNullable<TransmitterInfo['charger']>): TransmitterFacts['dock'] {
  return { room: hasRoom(device) ? longName(device) : null, roomId: roomIdOf(device), bay };
}

function transmitterFacts(transmitter: TransmitterInfo | null): TransmitterFacts | null {
  if (!transmitter) return null;
  const { ipei, name, type, state, since, battery, health, serial, docked, charger } = transmitter;
  const dock = docked && charger ? dockFacts(charger) : null;
  return { ipei, name, type, state, since: Date.parse(since), battery, health, serial, dock };
}

function channelFacts(view: ChannelView): ChannelFacts {
  const { channel, name, muted, linked, heldBy, microphone, transmitter } = view;
  return {
    channel,
    name,
    muted,
    linked,
    heldBy,
    battery: transmitter?.battery ?? microphone?.battery ?? null,
    warnings: linked ? (microphone?.warnings ?? []) : [],
    transmitter: transmitterFacts(transmitter),
  };
}

function bayFacts({ bay, state: lastKnown, transmitter }: BayView, online: boolean): BayFacts {
  const state = online ? lastKnown : null;
  return {
    bay,
    occupied: state?.occupied ?? null,
    charging: state?.charging === true,
    // The transmitter's level is the one that its channel shows, and that its problems go by.
    battery: (state?.occupied ? transmitter?.battery : null) ?? state?.battery ?? null,
    fault: state !== null && (state.state === 'error' || state.errors.length > 0),
    transmitter: transmitterFacts(transmitter),
  };
}

function deviceFacts({ device, state, channels, bays }: DeviceView): DeviceFacts {
  const { id, name, product, serial, firmware, host, port, since } = device;
  const isPlain = host === null || port === null || port === DEFAULT_PORT;
  return {
    id,
    name,
    product,
    serial,
    firmware,
    address: isPlain ? host : formatEndpoint({ host, port }),
    state,
    since: Date.parse(since),
    channels: channels.map(channelFacts),
    bays: bays.map((bay) => bayFacts(bay, state === 'online')),
  };
}

function readinessFacts({ state, reasons, pause }: RoomSnapshot): ReadinessFacts {
  return { state, reasons, pause: pause && { ...remarkFacts(pause), until: Date.parse(pause.until) } };
}

/** Undefined if the room has gone. */
export function roomFacts(site: SiteView, id: string, language: Language): RoomFacts | undefined {
  const room = site.room({ id });
  if (!room) return undefined;
  const isCharger = ({ device }: DeviceView) =>
    Number(catalogueFor(device.model ?? 'unknown').kind === 'charger');
  const devices = room.devices.flatMap(({ device }) => site.device(device.id) ?? []);
  const readiness = site.readinessOf(id, language);
  return {
    type: 'room',
    id,
    name: room.room,
    building: room.building,
    readiness: readiness ? readinessFacts(readiness) : null,
    devices: devices.toSorted((a, b) => isCharger(a) - isCharger(b)).map(deviceFacts),
  };
}

export function problemFacts(problem: Problem): ProblemFacts {
  const { id, kind, what, room, building, since, device, channel, ipei, acknowledged, paused } = problem;
  return {
    type: 'problem',
    id,
    kind,
    rank: PROBLEM_KINDS.indexOf(kind),
    text: what,
    room,
    building,
    roomId: roomIdOf(problem),
    since: Date.parse(since),
    device: device?.id ?? null,
    family: catalogueFor(device?.model ?? 'unknown').kind,
    channel,
    ipei,
    acknowledged: acknowledged && remarkFacts(acknowledged),
    paused,
  };
}
