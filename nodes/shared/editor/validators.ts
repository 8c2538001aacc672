// Validators for properties that several nodes have. They use the runtime's own parsers, and give the reason.
import { parseEndpoint, parsePort } from '../../../lib/protocol/endpoint';
import { MAX_HOSTS, parseHosts } from '../../../lib/discovery/hosts';
import { hasWildcard, namesOf, parseAddress, ROOT, usesChannel } from '../../../lib/protocol/address';
import { isControlAddress, parseAddressesOrControls } from '../../../lib/catalogue/control-address';
import { SPEAKING_LEVELS } from '../../../lib/watch/speech-detector';
import { Scope } from '../../../lib/site/browser';
import { hasVariable } from '../runtime/variable-syntax';
import { attempt, configProblem, notOneOf, number, oneOf, parsedBy, validator } from './checks';
import { usesRooms } from './device-source';
import { current, isChosen, linesOf, linesText, listText } from './form';
import { entriesOf } from './suggestions';
import { t, translateAdvice } from './text';

/** One entry of an address field as a pattern over the catalogue; undefined if it is no address. */
export function patternOf(entry: string): string | undefined {
  if (hasVariable(entry)) return undefined;
  const anyChannel = usesChannel(entry) ? entry.replace(/\{[^}]*\}/g, '*') : entry;
  return attempt(() => parseAddress(anyChannel).toLowerCase());
}

export function addressProblem(list: string, isWrite = false): string | undefined {
  const entries = entriesOf(list);
  if (entries.some(isControlAddress) && !entries.every(isControlAddress)) return t('invalid.mixedAddresses');
  for (const entry of entries) {
    const [address] = attempt(() => parseAddressesOrControls(entry, 1)) ?? [];
    if (address === undefined)
      return t(isControlAddress(entry) ? 'invalid.control' : 'invalid.address', { entry });
    const isMany = address === ROOT || hasWildcard(namesOf(address).at(-1) ?? '');
    if (isWrite && isMany) return t('invalid.writeAddress', { entry });
  }
  return undefined;
}

export function hostProblem(text: string): string | undefined {
  if (text === '') return t('invalid.noHost');
  return hasVariable(text) || attempt(() => parseEndpoint(text)) ? undefined : t('invalid.host');
}

export function hostsProblem(text: string): string | undefined {
  if (hasVariable(text.trim())) return undefined;
  const {
    problems: [english],
    leftOut: [entry = ''],
  } = parseHosts(text);
  if (english === undefined) return undefined;
  const detail = translateAdvice('hostsEntry', { detail: entry, limit: MAX_HOSTS }) ?? english;
  return t('invalid.hosts', { detail });
}

function deviceProblem(id: string, node: EditorNode): string | undefined {
  const source = current(node, 'deviceFrom');
  if (['msg', 'site'].includes(source.toLowerCase()) || hasVariable(source)) return undefined;
  return configProblem(id, 'invalid.noDevice', 'invalid.device');
}

function siteProblem(id: string): string | undefined {
  return configProblem(id, 'invalid.noSite', 'invalid.site');
}

/** A tab means that several columns of a spreadsheet were pasted, since no room's name has one. */
function roomsProblem(text: string): string | undefined {
  if (linesOf(text).some((line) => line.includes('\t'))) return t('invalid.rooms');
  return attempt(() => new Scope(text)) ? undefined : t('invalid.roomPattern');
}

function valueProblem(_text: string, node: EditorNode): string | undefined {
  const type = current(node, 'valueType');
  const text = current(node, 'value');
  if (type !== 'jsonata' && hasVariable(text)) return undefined;
  if (type === 'num' && ['', 'NaN'].includes(text)) return t('invalid.noNumber');
  if (type === 'bool' && !/^(true|false)$/i.test(text)) {
    return notOneOf('field.value', ['true', 'false']);
  }
  if (type === 'env' && text === '') return t('invalid.noVariable');
  const verdict = RED.utils.validateTypedProperty(text, type, { label: t('field.value') });
  return verdict === true ? undefined : verdict;
}

export const SLOTS = ['all', '1', '2', '3', '4'];

export const validate = {
  port: parsedBy(parsePort, () => t('invalid.port', { min: 1 })),
  timeout: number('field.timeout', 1, 600_000),
  gap: number('field.gap', 0, 10_000),
  device: validator(deviceProblem),
  deviceFrom: oneOf('field.deviceFrom', 'config', 'msg', 'site'),
  site: validator(siteProblem),
  siteForRooms: validator((id, node) => (usesRooms(node) ? siteProblem(id) : undefined)),
  optionalSite: validator((id) => (isChosen(id) ? siteProblem(id) : undefined)),
  rooms: validator(roomsProblem, linesText),
  address: validator((list) => addressProblem(list), listText),
  value: validator(valueProblem),
  speakingLevel: number('field.speakingLevel', SPEAKING_LEVELS.min, SPEAKING_LEVELS.max),
  lowBattery: number('field.lowBattery', 0, 100),
};
