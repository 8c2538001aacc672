// Saved settings as people keep them: an object, or a file that an editor or Windows may have rewritten.
import { parse, printParseErrorCode, type ParseError } from 'jsonc-parser';
import { catalogueFor, modelOf } from '../catalogue';
import { KNOWN_MODELS, type Catalogue } from '../catalogue/types';
import { invalid, quote } from '../protocol/errors';
import { isRecord } from '../protocol/value';
import { FORMAT } from './save';

const MAX_LENGTH = 1_000_000;
const MAX_SETTINGS = 1000;

/** Saved settings whose frame has been checked. The addresses and values have not. */
export interface Source {
  readonly catalogue: Catalogue;
  readonly settings: Readonly<Record<string, unknown>>;
  readonly unread: readonly string[];
}

const damaged = (why: string) => invalid(`The saved settings cannot be used, so nothing was changed. ${why}`);

/** JSON begins with ASCII, so a zero byte gives UTF-16 away even without a byte-order mark. */
function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if (first === 0xfe || first === 0) return new TextDecoder('utf-16be').decode(bytes);
  return new TextDecoder(first === 0xff || second === 0 ? 'utf-16le' : 'utf-8').decode(bytes);
}

function parseText(given: string): unknown {
  if (given.includes('\0'))
    throw damaged('The text has zero bytes. If the file is UTF-16, read it as a Buffer instead of as text.');
  const text = given.replace(/^\uFEFF/, ' ');
  if (text.trim() === '') throw damaged('The file is empty.');
  const errors: ParseError[] = [];
  const content: unknown = parse(text, errors, { allowTrailingComma: true });
  const [first] = errors;
  if (!first) return content;
  const line = text.slice(0, first.offset).split(/\r\n|\r|\n/).length;
  const fault = printParseErrorCode(first.error);
  if (fault === 'EndOfFileExpected')
    throw damaged(
      `More follows their end, in line ${line}. Let each save overwrite the file, not append to it.`,
    );
  if (first.offset >= text.trimEnd().length) throw damaged('The file ends too early.');
  throw damaged(`It is not valid JSON in line ${line} (${fault}).`);
}

function contentOf(input: unknown): unknown {
  if (typeof input !== 'string' && !Buffer.isBuffer(input)) return input;
  if (input.length > MAX_LENGTH) throw damaged('The file is larger than 1 MB.');
  return parseText(typeof input === 'string' ? input : decode(input));
}

function checkFormat(format: unknown): void {
  const number = typeof format === 'string' || typeof format === 'number' ? Number(format) : NaN;
  if (number > FORMAT)
    throw damaged(`They have the newer format ${number}. Update this package to use them.`);
  if (number !== FORMAT) throw damaged(`They lack "format": ${FORMAT}. Give what the operation save gave.`);
}

function catalogueIn(device: unknown): Catalogue {
  const { model, product } = isRecord(device) ? device : {};
  const named = KNOWN_MODELS.find((known) => known === model);
  const catalogue = catalogueFor(named ?? modelOf(typeof product === 'string' ? product : ''));
  if (catalogue.family !== null) return catalogue;
  throw damaged(`Their "device" names no known model, but ${quote(model)}.`);
}

/** Takes what `save` gave, or a site's file of a device, which stands for its latest save. */
export function parseSaved(input: unknown): Source {
  const content = contentOf(input);
  if (!isRecord(content)) throw damaged(`Give what the operation save gave, not ${quote(content)}.`);
  checkFormat(content.format);
  const saved: unknown = Array.isArray(content.saves) ? content.saves[0] : content;
  const { device, settings, unread } = isRecord(saved) ? saved : {};
  const count = isRecord(settings) ? Object.keys(settings).length : 0;
  if (!isRecord(settings) || count === 0) throw damaged('They have no "settings".');
  if (count > MAX_SETTINGS) throw damaged(`They have ${count} settings, more than any device.`);
  const catalogue = catalogueIn(device);
  const addresses = Array.isArray(unread) ? unread.filter((each) => typeof each === 'string') : [];
  return { catalogue, settings, unread: addresses };
}
