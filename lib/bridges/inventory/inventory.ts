import { printable, SscError } from '../../protocol/errors';
import { byName, type Place, type RoomSnapshot, type Scope, type SiteView } from '../../site';
import type { Voice } from '../alerts/plain-text';
import {
  DEVICE_COLUMNS,
  PROBLEM_COLUMNS,
  ROOM_COLUMNS,
  toCsv,
  TRANSMITTER_COLUMNS,
  type Columns,
} from './csv';
import { fitsABay, needsAttention, notDocked, roomRow, type ListName } from './lists';
import { ListWriter, type ListText } from './text';

export { LISTS, ROOM_LISTS, type ListName } from './lists';
export const LIST_FORMATS = ['objects', 'csv', 'text'] as const;
export type ListFormat = (typeof LIST_FORMATS)[number];

export interface Inventory {
  payload: object[] | string;
  count: number;
  /** How many devices do not answer, and so may hide something. Those that we put in standby are no fault. */
  offline: number;
  /** A subject line, for text. */
  topic?: string;
}

type Source = Voice & Pick<SiteView, 'hasBuildings' | 'devices' | 'transmitters' | 'problems' | 'readiness'>;

/** A part of a site. Each of its lists is read from the whole just once, however many parts are made of it. */
function partsOf(site: Source): (includes: (place: Place) => boolean, siteName?: string) => Source {
  const { language, hasBuildings } = site;
  const once = <Item>(read: () => Item[]) => {
    let items: Item[] | undefined;
    return () => (items ??= read());
  };
  const [devices, transmitters] = [once(() => site.devices()), once(() => site.transmitters())];
  const [problems, readiness] = [once(() => site.problems()), once(() => site.readiness())];
  return (includes, siteName = site.siteName) => ({
    siteName,
    language,
    hasBuildings,
    devices: () => devices().filter(includes),
    transmitters: () => transmitters().filter(includes),
    problems: () => problems().filter(includes),
    readiness: () => readiness().filter(includes),
  });
}

/** The part of a site that a message asks about. An empty list of rooms, as from a timetable on a holiday, is none. */
export function narrowed(site: Source & Pick<SiteView, 'places'>, rooms: Scope): Source {
  const unmatched = rooms.unmatched(site.places()).map((name) => `"${printable(name)}"`);
  if (unmatched.length > 0)
    throw new SscError(
      'SSC_NO_DEVICE',
      `msg.rooms names what is not among the node's rooms: ${unmatched.slice(0, 10).join(', ')}.`,
    );
  return partsOf(site)((place) => !rooms.isWholeSite && rooms.concerns(place));
}

/** A list for each building, and one for what has no building, if there is any. */
export function takeInventories(
  site: Source,
  list: ListName,
  format: ListFormat,
): (Inventory & { building: string | null })[] {
  const partOf = partsOf(site);
  const whole = partOf(() => true);
  const places = [...whole.devices(), ...(list === 'problems' ? whole.problems() : [])];
  const buildings = [...new Set(places.map(({ building }) => building))].sort(byName);
  const unplaced = whole.devices().filter(({ room }) => room === null);
  return (buildings.length > 0 ? buildings : [null]).map((building) => {
    const title = [site.siteName, building].filter(Boolean).join(', ');
    const part = partOf((place) => place.building === building, title);
    return { ...takeInventory(part, list, format, building === null ? [] : unplaced), building };
  });
}

/** One list of a site that is ready. `unplaced` are further devices that may be in its rooms. */
export function takeInventory(
  site: Source,
  list: ListName,
  format: ListFormat,
  unplaced: ReturnType<Source['devices']> = [],
): Inventory {
  const devices = site.devices();
  const silent = [...devices, ...unplaced].filter(({ online, standby }) => !online && !standby);

  function present<Item extends Place>(
    items: Item[],
    columns: Columns<Item>,
    write: (writer: ListWriter, items: Item[]) => ListText,
  ): Inventory {
    const counts = { count: items.length, offline: silent.length };
    if (format === 'text') return { ...write(new ListWriter(site, devices, silent), items), ...counts };
    if (format === 'objects') return { payload: items, ...counts };
    const all: Columns<Item> = site.hasBuildings
      ? { ...columns, building: ({ building }) => building }
      : columns;
    return { payload: toCsv(items, all, site.language), ...counts };
  }

  function presentRooms(isListed: (room: RoomSnapshot) => boolean): Inventory {
    const all = site.readiness();
    return present(all.filter(isListed).map(roomRow), ROOM_COLUMNS, (writer, items) =>
      writer.rooms(items, all),
    );
  }

  switch (list) {
    case 'devices':
      return present(devices, DEVICE_COLUMNS, (writer) => writer.devices());
    case 'transmitters':
      return present(site.transmitters(), TRANSMITTER_COLUMNS, (writer, items) => writer.transmitters(items));
    case 'not-docked': {
      const all = site.transmitters();
      const bayFaults = () =>
        site.problems().filter(({ kind }) => kind === 'bay-fault' || kind === 'not-charging');
      return present(notDocked(all, devices), TRANSMITTER_COLUMNS, (writer, items) =>
        writer.notDocked(items, all.filter(fitsABay).length, bayFaults()),
      );
    }
    case 'problems':
      return present(site.problems(), PROBLEM_COLUMNS, (writer, items) => writer.problems(items));
    case 'rooms':
      return presentRooms(() => true);
    case 'not-ready':
      return presentRooms(needsAttention);
  }
}
