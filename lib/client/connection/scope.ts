import type { SocketOptions } from 'node:dgram';
import os from 'node:os';

/** The interfaces that have a link-local IPv6 address. None if the system will not list them. */
function scopes(): { name: string; index: string }[] {
  try {
    return Object.entries(os.networkInterfaces()).flatMap(([name, all = []]) =>
      all.flatMap(({ scopeid }) => (scopeid ? [{ name, index: String(scopeid) }] : [])),
    );
  } catch {
    return [];
  }
}

function interfaceOf(scope: string) {
  return scopes().find(({ name, index }) => scope === name || scope === index);
}

/** People give a scope by name or by number, but sockets take only a number on Windows and only a name elsewhere. */
export function withSystemScope(address: string): string {
  const [bare, scope] = address.split('%');
  const found = scope === undefined ? undefined : interfaceOf(scope);
  return found ? `${String(bare)}%${process.platform === 'win32' ? found.index : found.name}` : address;
}

/** For a socket's `lookup`. The default takes `fe80::2%av_lan` for a host name, and loses its scope. */
export const literalLookup: SocketOptions['lookup'] = (address, _options, callback) => {
  process.nextTick(callback, null, withSystemScope(address), address.includes(':') ? 6 : 4);
};

/** Why a link-local address cannot be reached from this computer, if its scope is the reason. */
export function scopeTrouble(host: string): string | undefined {
  const scope = host.split('%')[1];
  if (scope === undefined ? !/^fe[89ab].:/.test(host) : interfaceOf(scope)) return undefined;
  const names = [...new Set(scopes().map(({ name }) => name))].join(', ') || 'none';
  const what =
    scope === undefined
      ? 'A link-local address needs a scope, as in fe80::1%eth0.'
      : `Its scope, "${scope}", is no interface of this computer that is up with IPv6.`;
  return `${what} Usable interfaces: ${names}.`;
}
