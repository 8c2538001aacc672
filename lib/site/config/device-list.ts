import { quote } from '../../protocol/errors';
import {
  MAX_LISTED,
  readDeviceList,
  type FaultReason,
  type LineFault,
  type ListedDevice,
  type UnreadLine,
} from './pasted/table';

export type { ListedDevice, UnreadLine };

const MAX_EXPLAINED = 10;
const MAX_NUMBERED = 100;

export interface DeviceList {
  readonly devices: readonly ListedDevice[];
  /** A sentence for each line that was left out. After the first few, one sentence names the others. */
  readonly problems: readonly string[];
  readonly unread: readonly UnreadLine[];
  readonly hasBuildings: boolean;
}

const REASONS: Record<FaultReason, string> = {
  variable: 'names an environment variable that is not set.',
  rounded:
    'is a number that a spreadsheet has rounded. Format the column as text, and enter the serial again.',
  digits:
    'is no serial, which has ten digits. A spreadsheet may have dropped zeros in front. If it is right, write S/N before it.',
  range: 'is a range. Give one device to a line, or put the range in the hosts.',
  noHost: 'is neither a host nor a serial.',
  placeholder: 'is no host or serial. Enter one, or remove it.',
  total: 'is a total, not a device.',
  quote: 'has a quotation mark that is never closed.',
  noName: 'has no host or serial beside it.',
  word: 'may be a title or a host. Remove the line, or give the host a room.',
  columns:
    'stands where the room should. Give one host or serial and then the room, or add a header such as "Room, IP".',
  header: 'is no known heading. Call the column of the devices "IP", "Host" or "Serial".',
  skipped:
    'may be a further device, but its column is not used. Give the column a heading such as "Receiver 2 IP", or one such as "Note" if it holds no devices.',
  longRoom: 'is too long for the name of a room.',
  conflict: 'already has another room, in line',
};

function sentenceFor({ line, reason, text, earlier }: LineFault, devices: readonly ListedDevice[]): string {
  const ending = earlier === undefined ? '' : ` ${earlier}.`;
  const extent = devices.some((device) => device.line === line) ? 'partly left out' : 'left out';
  return `Line ${line} of the devices is ${extent}. ${quote(text)} ${REASONS[reason]}${ending}`;
}

/** Reads the `devices` setting of a site. */
export function parseDeviceList(text: string, withBuildings = false): DeviceList {
  const { devices, faults, unread, hasBuildings, tooMany } = readDeviceList(text, withBuildings);
  if (tooMany) {
    const why = `The list of devices is not used, because it is too long: a site takes ${MAX_LISTED} devices at most.`;
    return {
      devices,
      problems: [`${why} Split it between several sites.`],
      unread: [{ line: null, room: null, building: null }],
      hasBuildings,
    };
  }
  const problems = faults.slice(0, MAX_EXPLAINED).map((fault) => sentenceFor(fault, devices));
  const others = faults.slice(MAX_EXPLAINED).map(({ line }) => line);
  if (others.length > 0) {
    const lines = others.slice(0, MAX_NUMBERED).join(', ') + (others.length > MAX_NUMBERED ? ', …' : '');
    problems.push(`Further lines of the devices are left out: ${lines}. The site's form says why.`);
  }
  return { devices, problems, unread, hasBuildings };
}
