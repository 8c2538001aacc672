// Stands in for node:net in the bundle, so that forms judge a host with the runtime's own parser.

function canonicalIPv6(address: string): string | undefined {
  const url = `http://[${address}]`;
  return /^[\da-f]*:[\da-f:.]+$/i.test(address) && URL.canParse(url)
    ? new URL(url).hostname.slice(1, -1)
    : undefined;
}

export function isIPv6(host: string): boolean {
  return canonicalIPv6(host.replace(/%[\da-z.:-]+$/i, '')) !== undefined;
}

export function isIP(host: string): number {
  if (isIPv6(host)) return 6;
  const parts = host.split('.');
  return parts.length === 4 && parts.every((part) => /^\d{1,3}$/.test(part) && Number(part) <= 255) ? 4 : 0;
}

export class SocketAddress {
  readonly address: string;

  constructor({ address }: { address: string; family: 'ipv6' }) {
    this.address = canonicalIPv6(address) ?? address;
  }
}
