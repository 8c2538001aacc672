// The settings that hold IP addresses. The form uses this too.
import { isIP } from 'node:net';
import { invalid, quote } from '../../protocol/errors';

export interface Block {
  readonly address: string;
  readonly family: 'ipv4' | 'ipv6';
  readonly bits: number;
}

const IPV4_MAPPED = /^::ffff:(?=[\d.]+$)/i;
const IPV4_MAPPED_BITS = 96;

/** Without a zone, and an IPv4 address as itself, although a socket on all interfaces writes it as IPv6. */
export function plainAddress(address: string): string {
  return address.replace(IPV4_MAPPED, '').replace(/%.*/, '');
}

function addressIn(text: string): string | undefined {
  const bare = text.toLowerCase() === 'localhost' ? '127.0.0.1' : text.replace(/^\[(.*)\]$/, '$1');
  // Control processors show addresses padded with zeros.
  const address = bare.includes(':') ? bare : bare.replace(/\b0+(?=\d)/g, '');
  return isIP(address) === 0 ? undefined : address;
}

function blockIn(entry: string): Block {
  const [typed = '', length, ...more] = entry.split('/');
  const given = addressIn(typed) ?? '';
  const address = plainAddress(given);
  const family = isIP(address) === 4 ? 'ipv4' : 'ipv6';
  const most = family === 'ipv4' ? 32 : 128;
  const shift = IPV4_MAPPED.test(given) ? IPV4_MAPPED_BITS : 0;
  const bits = length === undefined ? most : /^\d+$/.test(length) ? Number(length) - shift : -1;
  if (given !== '' && more.length === 0 && bits >= 0 && bits <= most) return { address, family, bits };
  throw invalid(
    `${quote(entry)} in the setting "allow" is neither an IP address nor a block such as 192.168.1.0/24.`,
  );
}

/** Addresses and CIDR blocks, separated by spaces, commas, semicolons or line breaks. */
export function parseAllowed(text: string): Block[] {
  return (text.replace(/[ \t]*\/[ \t]*/g, '/').match(/[^\s,;]+/g) ?? [])
    .flatMap((entry) => (entry.toLowerCase() === 'localhost' ? ['127.0.0.1', '::1'] : entry))
    .map(blockIn);
}

/** Empty means all interfaces. */
export function parseListenAddress(text: string): string {
  const address = text === '' ? '' : addressIn(text);
  if (address !== undefined) return address;
  throw invalid(`The setting "bind" must be an IP address of this computer, or empty, not ${quote(text)}.`);
}
