// Splits pasted text into rows of cells. Each line has its own delimiter, since people type below what they pasted.
import Papa from 'papaparse';
import { tidyName } from '../scope';
import { headerIn } from './headings';
import { isNumeric } from './names';

const MAX_LINES_OF_A_ROW = 20;
/** A serial at the start of a line, whose commas a spreadsheet put in: 1,454,100,930 or 1,45E+09. */
const NUMBER_WITH_COMMAS = /^([ ,;]*)(\d(?:,\d{3}){3}|\d,\d+e\+\d+|\d{10},00?(?=;))(?= *(?:[,;]|$))/i;
const BEGINS_WITH_A_DEVICE = /^[\s,;]*(\d{10}|\d+\.\d+\.\d+\.\d+(:\d+)?)[\t,;]/;

/** An empty cell, or part of a line that is drawn across the table. */
const RULE = /^[-=_`]*$/;

/** What people write for "the same as above". */
const DITTO = /^(?:-? ?(?:["“”„〃]|'') ?-?|ditt?o\.?|dto\.)$/i;

export interface Row {
  /** Where it begins, counted from 1. */
  readonly line: number;
  readonly delimiter: string;
  /** Each on one line and trimmed. At least one is not empty. */
  readonly cells: readonly string[];
  /** A quotation mark was opened and never closed. */
  readonly unclosed: boolean;
}

export const isDitto = (cell: string) => DITTO.test(cell);
export const filled = ({ cells }: Row) => cells.filter(Boolean);
export const indentOf = ({ cells }: Row) => cells.findIndex(Boolean);

/** Without invisible characters, and with single, plain spaces. */
export function linesOf(text: string): string[] {
  return text
    .replace(/\p{Cf}/gu, '')
    .replace(/[^\S\t\r\n]+/g, ' ')
    .split(/\r\n|\r|\n/);
}

/**
 * A tab is never part of a name. Next comes the header's delimiter, unless the line was typed with a device in front.
 * Otherwise the one that ends the first cell is the delimiter.
 */
function delimiterOf(line: string, ofHeader: string): string {
  const unquoted = line.replace(/"[^"]*"/g, '""');
  if (unquoted.trim().includes('\t')) return '\t';
  if (ofHeader !== '\t' && unquoted.includes(ofHeader) && !BEGINS_WITH_A_DEVICE.test(line)) return ofHeader;
  return /[,;]/.exec(unquoted)?.[0] ?? '\t';
}

function parse(text: string, delimiter: string): { cells: string[]; unclosed: boolean } {
  // Starting the parser for each of thousands of plain lines would stall a deploy.
  if (!text.includes('"')) return { cells: text.split(delimiter), unclosed: false };
  const quotedCell = new RegExp(`(^|${delimiter}) ?("[^"]*(?:""[^"]*)*)`, 'g');
  const opened = text.replace(quotedCell, '$1$2').replace(/" $/, '"');
  const { data, errors } = Papa.parse<string[]>(opened, { delimiter, newline: '\n' });
  return { cells: data[0] ?? [], unclosed: errors.length > 0 || data.length > 1 };
}

/** The delimiter by which each quotation mark of a line is a cell of its own, and so a ditto mark. */
function dittoDelimiterOf(line: string): string | undefined {
  if (!line.includes('"')) return undefined;
  return ['\t', ';', ','].find(
    (by) => line.includes(by) && line.split(by).every((cell) => !cell.includes('"') || isDitto(cell.trim())),
  );
}

/** Whether a cell of several lines is really the cells of several rows, between two stray quotation marks. */
function spansRows(cell: string, delimiter: string): boolean {
  if (!cell.includes('\n') || !cell.includes(delimiter)) return false;
  const parts = cell.split(delimiter).map((part) => part.trim());
  return delimiter === '\t' || parts[0] === '' || parts.at(-1) === '' || parts.some(isNumeric);
}

/** A cell may hold line breaks, but a stray quotation mark must not swallow the devices below it. */
function rowAt(
  lines: readonly string[],
  start: number,
  ofHeader: string,
): Omit<Row, 'line'> & { length: number } {
  const first = (lines[start] ?? '').replace(NUMBER_WITH_COMMAS, '$1"$2"');
  const dittoDelimiter = dittoDelimiterOf(first);
  const delimiter = dittoDelimiter ?? delimiterOf(first, ofHeader);
  const alone = parse(first, delimiter);
  if (!alone.unclosed && !dittoDelimiter) return { ...alone, delimiter, length: 1 };
  let text = first;
  for (const [index, line] of lines.slice(start + 1, start + MAX_LINES_OF_A_ROW).entries()) {
    if (!alone.unclosed || BEGINS_WITH_A_DEVICE.test(line)) break;
    text += `\n${line}`;
    if (!line.includes('"')) continue;
    const joinedBy = dittoDelimiter ?? delimiterOf(text, ofHeader);
    const joined = parse(text, joinedBy);
    if (joined.cells.some((cell) => spansRows(cell, joinedBy))) break;
    if (!joined.unclosed) return { ...joined, delimiter: joinedBy, length: index + 2 };
  }
  // Marks that are balanced belong to a name, such as "Lincoln" room.
  const unclosed = !dittoDelimiter && first.split('"').length % 2 === 0;
  return { cells: first.split(delimiter), delimiter, length: 1, unclosed };
}

export function* rowsOf(lines: readonly string[]): Generator<Row> {
  let ofHeader = '\t';
  for (let start = 0; start < lines.length;) {
    const { length, cells, ...row } = /^[\s,;]*$/.test(lines[start] ?? '')
      ? { length: 1, cells: [], delimiter: '', unclosed: false }
      : rowAt(lines, start, ofHeader);
    const tidy = cells.map(tidyName);
    if (tidy.some((cell) => !RULE.test(cell))) {
      const found = { ...row, line: start + 1, cells: tidy };
      if (row.delimiter !== ofHeader && !tidy.some(isNumeric) && headerIn(found)) ofHeader = row.delimiter;
      yield found;
    }
    start += length;
  }
}

/** Fills in ditto marks from the row above. One that has nothing above it stays. */
export function withoutDittos(row: Row, above: Row | undefined): Row {
  const cells = row.cells.map((cell, column) => (isDitto(cell) && above?.cells[column]) || cell);
  return { ...row, cells };
}
