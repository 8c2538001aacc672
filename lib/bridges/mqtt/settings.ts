// The settings that name a broker and its topics. The form uses this too.
import { invalid, quote } from '../../protocol/errors';

export const DEFAULT_URL = 'mqtt://127.0.0.1:1883';
const MAX_PREFIX_LENGTH = 200;

const PORTS = { mqtt: 1883, mqtts: 8883, ws: 80, wss: 443 };
type Protocol = keyof typeof PORTS;
const PROTOCOLS: Partial<Record<string, Protocol>> = {
  mqtt: 'mqtt',
  tcp: 'mqtt',
  mqtts: 'mqtts',
  ssl: 'mqtts',
  tls: 'mqtts',
  ws: 'ws',
  wss: 'wss',
};
const ENCRYPTED = { mqtt: 'mqtts', mqtts: 'mqtts', ws: 'wss', wss: 'wss' } as const;
/** A broker hangs up on a client whose topic has one of these. */
const UNFIT_FOR_TOPICS = /[+#\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]/gu;

export interface BrokerAddress {
  readonly protocol: Protocol;
  readonly host: string;
  readonly port: number;
  /** For WebSockets. */
  readonly path: string;
}

/** With `tls`, a plain scheme is taken as its encrypted one, so that a password never leaves in the clear. */
export function parseBrokerUrl(text: string, tls = false): BrokerAddress {
  // The text is not quoted in this error, since it would put the password in the log.
  if (text.includes('@'))
    throw invalid('The setting "url" must not hold a user or password. They have fields of their own.');
  const [, scheme = 'mqtt', rest = ''] = /^(?:([a-z]+):\/\/)?(.*)$/is.exec(text.trim()) ?? [];
  const given = PROTOCOLS[scheme.toLowerCase()];
  // Under a scheme that it does not know, URL leaves the port as it was typed.
  const url = URL.canParse(`mqtt://${rest}`) ? new URL(`mqtt://${rest}`) : undefined;
  if (typeof given !== 'string' || !url || !/^[\w.:[\]-]+$/.test(url.hostname) || url.port === '0')
    throw invalid(`The setting "url" must name a broker, as ${DEFAULT_URL} does, not ${quote(text)}.`);
  const protocol = tls ? ENCRYPTED[given] : given;
  const host = url.hostname.replace(/^\[(.*)\]$/, '$1');
  return {
    protocol,
    host,
    port: Number(url.port) || PORTS[protocol],
    path: url.pathname + url.search || '/',
  };
}

/** A host as a URL has it. */
export function bracketed(host: string): string {
  return host.includes(':') ? `[${host}]` : host;
}

export function parsePrefix(text: string): string {
  const prefix = text.trim().replace(/\/+$/, '');
  const fit = prefix.search(UNFIT_FOR_TOPICS) < 0 && !prefix.startsWith('$');
  if (fit && prefix !== '' && prefix.length <= MAX_PREFIX_LENGTH) return prefix;
  throw invalid(
    `The setting "prefix" must be the beginning of a topic, without + or # or a leading $, not ${quote(text)}.`,
  );
}

export function defaultPrefix(siteName: string): string {
  return `speechline/${siteName.trim().replace(UNFIT_FOR_TOPICS, '_').replaceAll('/', '_') || 'site'}`;
}
