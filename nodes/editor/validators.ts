// Validators for the nodes' properties. They use the runtime's own parsers, and give the reason.
import { KNOWN_MODELS } from '../../lib/catalogue/types';
import { parseEndpoint } from '../../lib/client/endpoint';
import { parseHosts } from '../../lib/discovery/hosts';
import {
  hasWildcard,
  namesOf,
  parseAddress,
  parseAddresses,
  ROOT,
  usesChannel,
} from '../../lib/protocol/address';
import { SscError } from '../../lib/protocol/errors';
import { parseBind, parseModel } from '../../lib/simulator/options';
import { current, isEnvironmentVariable, listText, textOf } from './form';
import { entriesOf } from './suggestions';
import { t } from './text';

type Check = (text: string, node: EditorNode) => string | undefined;

/**
 * A missing property takes its default, so it is valid. Node-RED shows the reasons of a config node
 * as HTML, so those must not quote what was typed.
 */
function validator(check: Check, asText: (value: unknown) => string = textOf) {
  // Node-RED accepts a reason only from a function that declares two parameters.
  return function (this: EditorNode, value: unknown, options?: object): boolean | string {
    const text = asText(value).trim();
    const reason = isEnvironmentVariable(text) ? undefined : check(text, this);
    return reason === undefined || (options !== undefined && reason);
  };
}

function attempt<T>(parse: () => T): T | undefined {
  try {
    return parse();
  } catch (error) {
    if (error instanceof SscError) return undefined;
    throw error;
  }
}

/** One entry of an address field as a pattern over the catalogue; undefined if it is no address. */
export function patternOf(entry: string): string | undefined {
  const anyChannel = usesChannel(entry) ? entry.replace(/\{[^}]*\}/g, '*') : entry;
  return attempt(() => parseAddress(anyChannel).toLowerCase());
}

function addressProblem(list: string, isWrite = false): string | undefined {
  for (const entry of entriesOf(list)) {
    const [address] = attempt(() => parseAddresses(entry, 1)) ?? [];
    if (address === undefined) return t('invalid.address', { entry });
    const isMany = address === ROOT || hasWildcard(namesOf(address).at(-1) ?? '');
    if (isWrite && isMany) return t('invalid.writeAddress', { entry });
  }
  return undefined;
}

export function hostProblem(text: string): string | undefined {
  if (text === '') return t('invalid.noHost');
  return isEnvironmentVariable(text) || attempt(() => parseEndpoint(text)) ? undefined : t('invalid.host');
}

export function hostsProblem(text: string): string | undefined {
  const [detail] = isEnvironmentVariable(text.trim()) ? [] : parseHosts(text).problems;
  return detail === undefined ? undefined : t('invalid.hosts', { detail });
}

function deviceProblem(id: string, node: EditorNode): string | undefined {
  if (current(node, 'deviceFrom') === 'msg') return undefined;
  const device = RED.nodes.node(id);
  if (!device) return t('invalid.noDevice');
  return device.valid === false ? t('invalid.device') : undefined;
}

function valueProblem(_text: string, node: EditorNode): string | undefined {
  const type = current(node, 'valueType');
  const text = current(node, 'value');
  if (type === 'num' && ['', 'NaN'].includes(text)) return t('invalid.noNumber');
  if (type === 'env' && text === '') return t('invalid.noVariable');
  const verdict = RED.utils.validateTypedProperty(text, type, { label: t('field.value') });
  return verdict === true ? undefined : verdict;
}

function wholeNumber(labelKey: string, min: number, max: number) {
  return validator((text) => {
    const isValid = text === '' || (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max);
    return isValid ? undefined : t('invalid.number', { field: t(labelKey), min, max });
  });
}

function oneOf(labelKey: string, ...choices: string[]) {
  return validator((text) =>
    text === '' || choices.includes(text)
      ? undefined
      : t('invalid.choice', { field: t(labelKey), choices: choices.join(', ') }),
  );
}

function parsedBy(parse: (text: string) => string, text: string, reason: string): string | undefined {
  return text === '' || attempt(() => parse(text)) ? undefined : reason;
}

const SLOTS = ['all', '1', '2', '3', '4'];

export const validate = {
  host: validator(hostProblem),
  port: wholeNumber('field.port', 1, 65535),
  model: oneOf('field.model', 'auto', ...KNOWN_MODELS),
  timeout: wholeNumber('field.timeout', 1, 600_000),
  gap: wholeNumber('field.gap', 0, 10_000),
  device: validator(deviceProblem),
  deviceFrom: oneOf('field.deviceFrom', 'config', 'msg'),
  address: validator((list) => addressProblem(list), listText),
  writeAddress: validator((list) => addressProblem(list, true), listText),
  read: oneOf('field.read', 'value', 'limits', 'schema'),
  value: validator(valueProblem),
  interval: wholeNumber('field.interval', 0, 86_400_000),
  channel: oneOf('field.channel', ...SLOTS),
  bay: oneOf('field.bay', ...SLOTS),
  lowBattery: wholeNumber('field.lowBattery', 0, 100),
  hosts: validator(
    (text, node) =>
      text === '' && current(node, 'mdns') === 'false' ? t('invalid.nowhereToLook') : hostsProblem(text),
    listText,
  ),
  family: oneOf('field.family', 'all', 'receivers', 'chargers'),
  simulatedModel: validator((text) =>
    parsedBy(
      parseModel,
      text,
      t('invalid.choice', { field: t('field.model'), choices: KNOWN_MODELS.join(', ') }),
    ),
  ),
  listenPort: wholeNumber('field.port', 0, 65535),
  bind: validator((text) => parsedBy(parseBind, text, t('invalid.bind'))),
};
