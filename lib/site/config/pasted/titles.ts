// Tells titles and totals from the lines that were meant as devices.
import { splitAtSpace, type Entry } from './entries';
import { headerIn, isTitleWord } from './headings';
import { digitsOf, isNumeric, isPlaceholder, isPlainWord, nameIn } from './names';
import { filled, type Row } from './rows';

const TOTAL =
  /^(?:(?:sub|grand )?totals?|sum|count|(?:zwischen|gesamt)?summe|(?:ins)?gesamt|anzahl)(?: (?:\p{L}+ )?(?:devices|receivers|chargers|units|rooms|geräte|empfänger|räume))?:?(?: \d.*)?$/iu;

const isFaulty = (cell: string) => 'fault' in nameIn(cell);
const standsForDevice = (cell: string) => isNumeric(cell) || isPlaceholder(cell) || cell.includes('${');

/** Whether a row at the top is a title. Above a header most things are; elsewhere only what can be no device. */
function isTitle(row: Row, aboveHeader: boolean): boolean {
  const cells = filled(row);
  const [first = ''] = cells;
  if (cells.some((cell) => isNumeric(cell) || cell.includes('${'))) return false;
  if (aboveHeader) return cells.length === 1 || isPlainWord(first) || isFaulty(first);
  const { name } = splitAtSpace(first);
  if (cells.length > 1 || isPlaceholder(first)) return false;
  return isTitleWord(first) || (/^\D/.test(name) && isFaulty(name));
}

/** How many rows at the top are titles. Where nothing follows them, they were meant as devices. */
export function countTitles(rows: readonly Row[]): number {
  const end = rows.findIndex((row) => headerIn(row) !== undefined || !isTitle(row, true));
  const row = rows[end];
  return Math.max(0, row && headerIn(row) ? end : rows.findIndex((each) => !isTitle(each, false)));
}

/** The cell that makes a row a total. It stands where the device should, or the row has only numbers besides. */
export function totalIn(row: Row, entries: readonly Entry[]): string | undefined {
  const cells = filled(row);
  const label = cells.find((cell) => TOTAL.test(cell));
  // The sum of a column of serials may itself have ten digits.
  const leadsNumbers = label === cells[0] && cells.slice(1).every((cell) => digitsOf(cell) !== undefined);
  if (leadsNumbers && entries.every(({ room }) => room !== label)) return label;
  if (label === undefined || cells.some(standsForDevice)) return undefined;
  const names = entries.flatMap((entry) => entry.names.map(({ text }) => text));
  return names.every((name) => name === label || (/^[\d=]/.test(name) && isFaulty(name))) ? label : undefined;
}

/** Whether a row that cannot be used is a title between devices. */
export function isCaption(row: Row, { names, building }: Entry): boolean {
  const cells = filled(row);
  if (cells.length > 1 || cells.some(standsForDevice)) return false;
  return building !== '' || /^[\p{L}\p{M}]+:?( |$)/u.test(names[0]?.text ?? '');
}
