import { isIPv6, SocketAddress } from 'node:net';
import { invalid, quote } from './errors';
import { DEFAULT_PORT } from './osc';

export interface Endpoint {
  /** An IP address in its canonical form, or a host name in lower case. */
  readonly host: string;
  readonly port: number;
}

const HOST_NAME = /^[a-z0-9_][a-z0-9_-]{0,62}(\.[a-z0-9_][a-z0-9_-]{0,62})*\.?$/;
const MAX_LENGTH = 300;

export function formatEndpoint({ host, port }: Endpoint): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

/** Whether a parsed host is an IPv6 address. Unlike `isIPv6`, it allows any interface name as the scope. */
export function isIPv6Host(host: string): boolean {
  return host.includes(':');
}

/** Whether a parsed host is an IP address rather than a name. */
export function isAddress(host: string): boolean {
  return isIPv6Host(host) || /^[\d.]+$/.test(host);
}

export function parsePort(input: unknown): number {
  const text = typeof input === 'string' || typeof input === 'number' ? String(input).trim() : '';
  const port = /^\d+$/.test(text) ? Number(text) : 0;
  if (port < 1 || port > 65535) throw invalid(`The port must be from 1 to 65535, not ${quote(input)}.`);
  return port;
}

function canonicalHost(host: string): string | undefined {
  // Interface names may hold characters that `isIPv6` does not allow in a scope.
  const [, address = '', scope] = /^([^%]*)(?:%([\w .:-]+))?$/.exec(host) ?? [];
  if (address.includes(':') && isIPv6(address)) {
    const canonical = new SocketAddress({ address, family: 'ipv6' }).address;
    return scope === undefined ? canonical : `${canonical}%${scope}`;
  }
  // Device displays pad with zeros, which the system resolver would read as octal.
  if (/^[\d.\s]+$/.test(host)) {
    const parts = host.split('.').map((part) => part.trim());
    const valid = parts.length === 4 && parts.every((part) => /^\d{1,3}$/.test(part) && Number(part) <= 255);
    return valid ? parts.map(Number).join('.') : undefined;
  }
  const name = host.toLowerCase();
  return HOST_NAME.test(name) ? name : undefined;
}

function splitPort(text: string): [host: string, port?: string] {
  const match = /^\[([^\]]*)\]\s*(?::(.*))?$/.exec(text) ?? /^([^:]*):([^:/]*)$/.exec(text);
  return match ? [(match[1] ?? '').trim(), match[2]] : [text];
}

/** Parses a host as people type it. A port within the text wins over `port`. */
export function parseEndpoint(text: string, port: unknown = DEFAULT_PORT): Endpoint {
  if (text.length > MAX_LENGTH) throw invalid(`The host ${quote(text)} is too long.`);
  if (text.includes('${')) {
    throw invalid(`The host ${quote(text)} names an environment variable that is not set.`);
  }
  const bare = text
    .trim()
    .replace(/^udp:\/\/\s*/i, '')
    .replace(/\/$/, '');
  const [typedHost, typedPort] = splitPort(bare);
  const host = canonicalHost(typedHost);
  if (host === undefined) {
    throw invalid(`${quote(text)} is not a host. Give an IP address or a host name, such as 192.168.1.20.`);
  }
  return { host, port: parsePort(typedPort ?? port) };
}
