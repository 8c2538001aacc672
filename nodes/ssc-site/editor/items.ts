// How rooms, devices, transmitters, problems and holds look in a site's form.
import type { DeviceRow, HoldRow, ProblemRow, RoomRow, TransmitterRow } from '../admin/api';
import { element, t } from '../../shared/editor/text';
import type { Actions } from './actions';
import type { Item } from './live-list';

type Tone = 'good' | 'bad' | 'unsure' | 'neutral';

const DEVICE_STATES: Record<DeviceRow['state'], [Tone, string]> = {
  offline: ['bad', 'site.offline'],
  connecting: ['unsure', 'site.connecting'],
  standby: ['neutral', 'site.standby'],
  online: ['good', 'site.online'],
};
const TRANSMITTER_STATES: Record<TransmitterRow['state'], [Tone, string]> = {
  docked: ['good', 'site.docked'],
  'in-use': ['good', 'site.inUse'],
  away: ['neutral', 'site.away'],
  unknown: ['unsure', 'site.unknown'],
};
const ROOM_STATES: Record<RoomRow['state'], [Tone, string]> = {
  'not-ready': ['bad', 'site.notReady'],
  unknown: ['unsure', 'site.unknown'],
  paused: ['neutral', 'site.paused'],
  ready: ['good', 'site.ready'],
};
const dateAndTime = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

const sinceText = (time: string) => t('site.since', { time: dateAndTime.format(new Date(time)) });
const joined = (...parts: (string | null)[]) => parts.filter(Boolean).join(' · ');
/** The room is added because many devices and channels still have the factory's name. */
const inRoom = (name: string, room: string | null) => (room === null ? name : `${name} (${room})`);
const cell = (main: string | null, detail = '') =>
  element('').append(element('', main ?? '–'), element('ssc-muted', detail));
const stateCell = (tone: Tone, text: string, detail = '') =>
  cell(text, detail).addClass(`ssc-state ssc-state-${tone}`);
const buttons = (...all: (JQuery | false | null)[]) =>
  element('ssc-buttons').append(all.filter((each) => each !== false && each !== null));

function deviceItem(device: DeviceRow, isRunning: boolean, actions: Actions): Item {
  const { id, name, room, label, address, serial, state } = device;
  const [tone, key] = isRunning ? DEVICE_STATES[state] : (['unsure', 'site.unknown'] as const);
  const title = inRoom(name, room);
  const isOffline = isRunning && state === 'offline';
  const isOnline = isRunning && state === 'online';
  const since = label === null ? t('site.neverAnswered') : sinceText(device.since);
  const detail = isOffline ? since : '';
  const facts = joined(label, address?.replace(/:45$/, '') ?? null, serial);
  return {
    key: id,
    facts: [room, name, facts, t(key), detail],
    cells: (below) => [
      cell(room),
      cell(name, facts),
      stateCell(tone, t(key), detail),
      buttons(
        isOnline && actions.identify(title, { device: id }, below),
        isOffline && actions.replace(title, id),
        !isOnline && actions.forget(title, { device: id }, below),
      ),
    ],
  };
}

/** What is offline comes first. */
export function deviceItems(devices: readonly DeviceRow[], isRunning: boolean, actions: Actions): Item[] {
  const rank = ({ state }: DeviceRow) => Number(state !== 'offline');
  return devices.toSorted((a, b) => rank(a) - rank(b)).map((each) => deviceItem(each, isRunning, actions));
}

export function transmitterItem(transmitter: TransmitterRow, actions: Actions): Item {
  const { ipei, room, state, battery, at } = transmitter;
  const [tone, key] = TRANSMITTER_STATES[state];
  const name = transmitter.name ?? ipei;
  const isPresent = state === 'docked' || state === 'in-use';
  const place = at && t(state === 'docked' ? 'site.bay' : 'site.channel', { name: at.name, number: at.unit });
  const facts = joined(place, `IPEI ${ipei}`);
  const level = battery === null ? null : t(isPresent ? 'site.battery' : 'site.lastBattery', { battery });
  const status = joined(t(key), level);
  const since = state === 'unknown' ? '' : sinceText(transmitter.since);
  return {
    key: ipei,
    facts: [room, name, facts, status, since],
    cells: (below) => [
      cell(room),
      cell(name, facts),
      stateCell(tone, status, since),
      buttons(
        isPresent
          ? at && actions.identify(inRoom(name, room), { device: at.device, unit: at.unit }, below)
          : actions.forget(inRoom(name, room), { ipei }, below),
      ),
    ],
  };
}

function roomItem(row: RoomRow, actions: Actions): Item {
  const { id, room, state, reasons } = row;
  const [tone, key] = ROOM_STATES[state];
  return {
    key: id,
    facts: [room, t(key), ...reasons],
    cells: (below) => [
      cell(room),
      stateCell(tone, t(key)),
      element('').append(reasons.map((reason) => element('', reason))),
      buttons(actions.pause(row, below)),
    ],
  };
}

/** What needs attention comes first. */
export function roomItems(rooms: readonly RoomRow[], actions: Actions): Item[] {
  const rank = ({ state }: RoomRow) => Object.keys(ROOM_STATES).indexOf(state);
  return rooms.toSorted((a, b) => rank(a) - rank(b)).map((each) => roomItem(each, actions));
}

function problemItem(problem: ProblemRow, actions: Actions): Item {
  const { id, kind, text, room, since, acknowledged, paused } = problem;
  const who = acknowledged && joined(acknowledged.by ?? t('site.somebody'), acknowledged.note);
  const detail = joined(
    kind,
    sinceText(since),
    paused ? t('site.roomPaused') : null,
    who && t('site.acknowledged', { who }),
  );
  return {
    key: id,
    facts: [room, text, detail],
    cells: (below) => [cell(room), cell(text, detail), buttons(actions.acknowledge(problem, below))],
  };
}

/** What nobody is dealing with comes first, and what is paused last. */
export function problemItems(problems: readonly ProblemRow[], actions: Actions): Item[] {
  const rank = ({ acknowledged, paused }: ProblemRow) => (paused ? 2 : Number(acknowledged !== null));
  return problems.toSorted((a, b) => rank(a) - rank(b)).map((each) => problemItem(each, actions));
}

function stateOfHold({ ok, confirmed, unconfirmed }: HoldRow): [Tone, string] {
  if (ok === null) return ['unsure', t('status.muting')];
  return ok
    ? ['good', t('site.heldMuted', { count: confirmed })]
    : ['bad', t('site.notAllMuted', { confirmed, unconfirmed })];
}

export function holdItem(hold: HoldRow, actions: Actions): Item {
  const [tone, summary] = stateOfHold(hold);
  const title = t('site.hold', { name: hold.name });
  return {
    key: hold.id,
    facts: [title, hold.since, summary],
    cells: (below) => [
      cell(title, sinceText(hold.since)),
      stateCell(tone, summary),
      buttons(actions.endHold(hold, below)),
    ],
  };
}
