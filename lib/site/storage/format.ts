// Version 1 of a site's memory, as docs/site-memory.md describes it. A released version must always open.
import { KNOWN_MODELS } from '../../catalogue/types';
import { fields, flag, listOf, number, oneOf, orNull, port, text, time, type Checked } from './shape';

export const FORMAT = 1;
export const TRANSMITTER_STATES = ['docked', 'in-use', 'unknown', 'away'] as const;
export const PROBLEM_KINDS = [
  'not-muted',
  'left-muted',
  'offline',
  'battery-low',
  'not-returned',
  'bay-fault',
  'battery-worn',
  'setup',
  'memory',
] as const;

const held = fields({
  /** The nodes that hold it now. */
  by: listOf(text),
  /** Those, and the ones that have let go since the first took it. */
  ever: listOf(text),
  /** Whether it was muted before the first hold. */
  before: orNull(flag),
  restore: flag,
});

const channel = fields({
  name: orNull(text),
  ipei: orNull(text),
  rfpi: orNull(text),
  linked: flag,
  /** When it was last seen to link the transmitter that `ipei` names. */
  linkedAt: orNull(time),
  battery: orNull(number),
  held: orNull(held),
  leftMuted: orNull(fields({ by: listOf(text), since: time })),
});

const bay = fields({ ipei: orNull(text), faults: orNull(listOf(text)) });

const device = fields({
  /** The serial, else `host:port`. */
  key: text,
  host: orNull(text),
  port: orNull(port),
  /** Null for an expected device that has never answered. */
  model: orNull(oneOf(KNOWN_MODELS)),
  product: orNull(text),
  serial: orNull(text),
  firmware: orNull(text),
  name: orNull(text),
  mac: orNull(text),
  /** The room that the device itself names, "" if it names none, and null until it has been asked. */
  ownRoom: orNull(text),
  /** The room of the device that it replaced, until its own changes. */
  inheritedRoom: orNull(text),
  /** The listed address at which it was found; null if mDNS found it. */
  foundAt: orNull(text),
  /** The expected hosts that mean this unit, wherever it is now. */
  hosts: listOf(text),
  /** The serials that it has replaced. */
  replaces: listOf(text),
  online: flag,
  standby: flag,
  since: time,
  channels: listOf(channel),
  bays: listOf(bay),
});

const transmitter = fields({
  ipei: text,
  state: oneOf(TRANSMITTER_STATES),
  since: time,
  /** When it left its last bay; null while it is in one, or if it never was. */
  outSince: orNull(time),
  /** The keys of the devices that had it last. */
  lastCharger: orNull(text),
  lastReceiver: orNull(text),
  /** The channel that its last bay said it was paired with. */
  rfpi: orNull(text),
  type: orNull(text),
  battery: orNull(number),
  charging: flag,
  health: orNull(number),
  cycles: orNull(number),
  serial: orNull(text),
  firmware: orNull(text),
});

/** A part of a node's rooms. With every field null, it is all of them. */
const selection = fields({ room: orNull(text), device: orNull(text), channel: orNull(number) });

const hold = fields({
  /** The id of its node. */
  id: text,
  name: text,
  rooms: listOf(text),
  restore: flag,
  /** What the last report said. */
  ok: orNull(flag),
  claims: listOf(fields({ selection, since: time, except: listOf(text) })),
});

export const isSiteMemory = fields({
  /** Whether a search has ever been completed. */
  searched: flag,
  devices: listOf(device),
  transmitters: listOf(transmitter),
  forgottenTransmitters: listOf(text),
  holds: listOf(hold),
  problems: listOf(fields({ id: text, since: time })),
  /** What nodes keep here, such as which problems they have reported. */
  notes: listOf(fields({ id: text, value: (value): value is unknown => value !== undefined })),
});

export type SiteMemory = Checked<typeof isSiteMemory>;
export type DeviceRecord = Checked<typeof device>;
export type ChannelRecord = Checked<typeof channel>;
export type BayRecord = Checked<typeof bay>;
export type TransmitterRecord = Checked<typeof transmitter>;
export type HoldRecord = Checked<typeof hold>;
export type Selection = Checked<typeof selection>;
export type ProblemKind = (typeof PROBLEM_KINDS)[number];

export function emptyMemory(): SiteMemory {
  return {
    searched: false,
    devices: [],
    transmitters: [],
    forgottenTransmitters: [],
    holds: [],
    problems: [],
    notes: [],
  };
}
