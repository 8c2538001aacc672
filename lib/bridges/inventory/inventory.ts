import type { Voice } from '../alerts/plain-text';
import type { SiteView } from '../../site';
import { DEVICE_COLUMNS, PROBLEM_COLUMNS, toCsv, TRANSMITTER_COLUMNS, type Columns } from './csv';
import { fitsABay, notDocked, type ListName } from './lists';
import { ListWriter, type ListText } from './text';

export { LISTS, type ListName } from './lists';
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

type Source = Voice & Pick<SiteView, 'devices' | 'transmitters' | 'problems'>;

/** One list of a site that is ready. */
export function takeInventory(site: Source, list: ListName, format: ListFormat): Inventory {
  const devices = site.devices();
  const silent = devices.filter(({ online, standby }) => !online && !standby);

  function present<Item extends object>(
    items: Item[],
    columns: Columns<Item>,
    write: (writer: ListWriter, items: Item[]) => ListText,
  ): Inventory {
    const counts = { count: items.length, offline: silent.length };
    if (format === 'text') return { ...write(new ListWriter(site, devices, silent), items), ...counts };
    return { payload: format === 'csv' ? toCsv(items, columns, site.language) : items, ...counts };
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
  }
}
