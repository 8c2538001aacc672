import { catalogueFor } from '../../../lib/catalogue';
import { formatEndpoint } from '../../../lib/protocol/endpoint';
import { hasRoom, longName } from '../../../lib/site';
import type {
  Site,
  ListedDeviceInfo,
  Place,
  Problem,
  RoomSnapshot,
  TransmitterInfo,
} from '../../../lib/site';
import type { Language } from '../../../lib/text';
import type { DeviceRow, ProblemRow, RoomRow, SiteOverview, TransmitterRow } from './api';

export const NOTHING = { rooms: [], devices: [], transmitters: [], holds: [], problems: [] };

const roomOf = (place: Place) => (hasRoom(place) ? longName(place) : null);

function roomRow(room: RoomSnapshot): RoomRow {
  return {
    id: room.id,
    room: longName(room),
    state: room.state,
    reasons: room.reasons.map(({ text }) => text),
  };
}

function problemRow(problem: Problem): ProblemRow {
  const { id, kind, what, since, acknowledged, paused } = problem;
  return { id, kind, text: what, room: roomOf(problem), since, acknowledged, paused };
}

function deviceRow({ view }: Site, device: ListedDeviceInfo): DeviceRow {
  const { id, name, model, host, port, serial, since } = device;
  const label = model === null ? null : catalogueFor(model).label;
  const address = host === null || port === null ? null : formatEndpoint({ host, port });
  return {
    id,
    name,
    room: roomOf(device),
    label,
    address,
    serial,
    since,
    state: view.stateOf(id) ?? 'connecting',
  };
}

function placeOf({ docked, charger, receiver }: TransmitterInfo): TransmitterRow['at'] {
  if (docked && charger) return { device: charger.device.id, name: charger.device.name, unit: charger.bay };
  return receiver && { device: receiver.device.id, name: receiver.device.name, unit: receiver.channel };
}

function transmitterRow(transmitter: TransmitterInfo): TransmitterRow {
  const { ipei, name, state, since, battery } = transmitter;
  return { ipei, name, room: roomOf(transmitter), state, since, battery, at: placeOf(transmitter) };
}

/** All that the site's form shows. A site that is not running has nothing to say of problems or readiness. */
export function overviewOf(site: Site, language: Language): SiteOverview {
  const { view, running, ready } = site;
  const problems = running ? view.problems(language) : [];
  const progress = ready ? 'ready' : 'starting';
  return {
    state: running ? progress : 'unused',
    rooms: running ? view.readiness(language).map(roomRow) : [],
    devices: view.devices().map((device) => deviceRow(site, device)),
    transmitters: view.transmitters().map(transmitterRow),
    holds: view.holds(),
    problems: problems.map(problemRow),
  };
}
