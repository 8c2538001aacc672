// The present format of a site's memory, as docs/site-memory.md describes it. A new field needs a default.
import { KNOWN_MODELS } from '../../catalogue/types';
import { TRANSMITTER_STATES } from '../model/entities';
import {
  fields,
  flag,
  listOf,
  number,
  oneOf,
  orNull,
  port,
  text,
  time,
  wallTime,
  withDefault,
  type ShapeOf,
} from './shape';

export const FORMAT = 2;

const incidents = withDefault(fields({ times: listOf(time), frequent: flag }), {
  times: [],
  frequent: false,
});

const place = { room: text, building: orNull(text) };
const remark = { by: orNull(text), note: orNull(text), at: time };

const held = fields({
  by: listOf(text),
  ever: listOf(text),
  rooms: withDefault(listOf(fields(place)), []),
  before: orNull(flag),
  restore: flag,
  unmuteRefused: withDefault(flag, false),
});

const channel = fields({
  name: orNull(text),
  ipei: orNull(text),
  rfpi: orNull(text),
  linked: flag,
  linkedAt: orNull(time),
  battery: orNull(number),
  held: orNull(held),
  leftMuted: orNull(fields({ by: listOf(text), since: time })),
  /** A mute is to be sent when it links. */
  muteAtLink: withDefault(flag, false),
  muteFault: withDefault(orNull(oneOf(['read', 'write'])), null),
  dropouts: incidents,
});

const fault = fields({
  channel: orNull(number),
  kind: oneOf(['hardware', 'update', 'settings']),
  label: text,
});

const device = fields({
  key: text,
  host: orNull(text),
  port: orNull(port),
  model: orNull(oneOf(KNOWN_MODELS)),
  product: orNull(text),
  serial: orNull(text),
  firmware: orNull(text),
  name: orNull(text),
  mac: orNull(text),
  ownRoom: orNull(text),
  inheritedRoom: orNull(text),
  inheritedBuilding: withDefault(orNull(text), null),
  overruled: withDefault(listOf(fields({ key: text, room: orNull(text) })), []),
  foundAt: orNull(text),
  hosts: listOf(text),
  replaces: listOf(text),
  duplicateSerial: withDefault(orNull(text), null),
  online: flag,
  standby: flag,
  wake: withDefault(orNull(oneOf(['sent', 'failed'])), null),
  since: time,
  faults: withDefault(listOf(fault), []),
  dismissedFaults: withDefault(listOf(text), []),
  outages: incidents,
  channels: listOf(channel),
  bays: listOf(fields({ ipei: orNull(text), faults: orNull(listOf(text)) })),
});

const transmitter = fields({
  ipei: text,
  state: oneOf(TRANSMITTER_STATES),
  since: time,
  outSince: orNull(time),
  unseenSince: withDefault(orNull(time), null),
  notChargingSince: withDefault(orNull(time), null),
  lastCharger: orNull(text),
  lastReceiver: orNull(text),
  rfpi: orNull(text),
  type: orNull(text),
  battery: orNull(number),
  charging: flag,
  health: orNull(number),
  cycles: orNull(number),
  serial: orNull(text),
  firmware: orNull(text),
});

const selection = fields({ room: orNull(text), device: orNull(text), channel: orNull(number) });

const hold = fields({
  id: text,
  name: text,
  rooms: listOf(text),
  restore: flag,
  /** What its last report said. */
  ok: orNull(flag),
  claims: listOf(fields({ selection, since: time, except: listOf(text) })),
});

/** The shape of a record in each list of the file. */
export const RECORDS = {
  devices: device,
  transmitters: transmitter,
  forgottenTransmitters: text,
  holds: hold,
  problems: fields({
    key: text,
    id: text,
    since: time,
    acknowledged: withDefault(orNull(fields(remark)), null),
  }),
  pauses: fields({ ...place, ...remark, until: wallTime }),
  notes: fields({ id: text, value: (value): value is unknown => value !== undefined }),
};
export type ListName = keyof typeof RECORDS;
export const LIST_NAMES = Object.keys(RECORDS) as ListName[];

export const siteMemory = fields({
  /** The search settings with which a search was last completed. */
  searchedWith: withDefault(orNull(text), null),
  devices: listOf(RECORDS.devices),
  transmitters: listOf(RECORDS.transmitters),
  forgottenTransmitters: listOf(RECORDS.forgottenTransmitters),
  holds: listOf(RECORDS.holds),
  problems: listOf(RECORDS.problems),
  pauses: listOf(RECORDS.pauses),
  notes: listOf(RECORDS.notes),
});
export type SiteMemory = ShapeOf<typeof siteMemory>;
