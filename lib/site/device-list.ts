import Papa from 'papaparse';
import { parseEndpoint, type Endpoint } from '../protocol/endpoint';
import { messageOf } from '../protocol/errors';

export interface ListedDevice {
  /** Counted from 1, as the user sees it. */
  readonly line: number;
  /** Exactly one of `serial` and `endpoint` is set. */
  readonly serial?: string;
  readonly endpoint?: Endpoint;
  readonly room: string | null;
}

export interface DeviceList {
  readonly devices: readonly ListedDevice[];
  /** A sentence for each line that was left out. */
  readonly problems: readonly string[];
}

/** Reads the `devices` setting of a site. */
export function parseDeviceList(text: string): DeviceList {
  const devices: ListedDevice[] = [];
  const problems: string[] = [];
  const { data } = Papa.parse<string[]>(text, { delimitersToGuess: ['\t', ';', ','] });
  data.forEach((cells, index) => {
    const [name = '', room = ''] = cells.map((cell) => cell.trim());
    if (name === '') return;
    try {
      const which = /^\d+$/.test(name) ? { serial: name } : { endpoint: parseEndpoint(name) };
      devices.push({ line: index + 1, ...which, room: room || null });
    } catch (error) {
      problems.push(`Line ${index + 1} of the devices is left out. ${messageOf(error)}`);
    }
  });
  return { devices, problems };
}
