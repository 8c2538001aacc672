// Cuts a site's views down to what the page shows, so that a change in anything else is not sent.
import { catalogueFor } from '../../catalogue';
import { formatEndpoint } from '../../protocol/endpoint';
import { DEFAULT_PORT } from '../../protocol/osc';
import { PROBLEM_KINDS } from '../../site';
import type { BayView, ChannelView, DeviceView, Problem, TransmitterInfo } from '../../site';
import type { BayFacts, ChannelFacts, DeviceFacts, ProblemFacts, RoomFacts, TransmitterFacts } from './wire';

function transmitterFacts(transmitter: TransmitterInfo | null): TransmitterFacts | null {
  if (!transmitter) return null;
  const { ipei, name, type, state, since, battery, health, serial, docked, charger } = transmitter;
  const dock = docked && charger ? { room: charger.device.room, bay: charger.bay } : null;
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

export function roomFacts(name: string, devices: readonly DeviceView[]): RoomFacts {
  const isCharger = ({ device }: DeviceView) =>
    Number(catalogueFor(device.model ?? 'unknown').kind === 'charger');
  const chargersLast = devices.toSorted((a, b) => isCharger(a) - isCharger(b));
  return { type: 'room', name, devices: chargersLast.map(deviceFacts) };
}

export function problemFacts({ kind, text, room, since, device, channel, ipei }: Problem): ProblemFacts {
  return {
    type: 'problem',
    kind,
    rank: PROBLEM_KINDS.indexOf(kind),
    text,
    room,
    since: Date.parse(since),
    device: device?.id ?? null,
    family: catalogueFor(device?.model ?? 'unknown').kind,
    channel,
    ipei,
  };
}
