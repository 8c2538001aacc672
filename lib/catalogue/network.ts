import { flag, flags, numbers, texts, under } from './define';
import type { Table } from './define';
import { CONSTANT, DISRUPTIVE, LOOSELY_NESTED, MAYBE_POLLED, NETWORK, POLLED } from './traits';

/** One group of network ports. Each array holds one element per port. */
export function portMethods(port: string, staticPrefix: 'fixed' | 'manual'): Table {
  return {
    'ether/interfaces': texts('r', `Name of each ${port}.`, CONSTANT),
    'ether/macs': texts('r', `MAC address of each ${port}.`, CONSTANT),
    'ipv4/interfaces': numbers('r', `Index of each ${port} that carries IPv4.`, CONSTANT),
    'ipv4/auto': flags(
      'rw',
      `Automatic (DHCP or link-local) addressing of each ${port}.`,
      NETWORK,
      DISRUPTIVE,
    ),
    'ipv4/ipaddr': texts('r', `IPv4 address in use on each ${port}.`),
    'ipv4/netmask': texts('r', `Netmask in use on each ${port}.`),
    'ipv4/gateway': texts('r', `Gateway in use on each ${port}.`),
    [`ipv4/${staticPrefix}_ipaddr`]: texts('rw', `Static IPv4 address of each ${port}.`, NETWORK, DISRUPTIVE),
    [`ipv4/${staticPrefix}_netmask`]: texts('rw', `Static netmask of each ${port}.`, NETWORK, DISRUPTIVE),
    [`ipv4/${staticPrefix}_gateway`]: texts('rw', `Static gateway of each ${port}.`, NETWORK, DISRUPTIVE),
  };
}

export const IPV6_METHODS: Table = under('/device/network/ipv6', {
  interfaces: numbers('r', 'Index of each control port that carries IPv6.', CONSTANT),
  ipaddr: texts('r', 'IPv6 addresses of the control ports.', LOOSELY_NESTED),
});

export const RACK_AND_CHG_NETWORK_METHODS: Table = {
  ...under('/device/network', portMethods('network port', 'fixed')),
  ...IPV6_METHODS,
  '/device/network/mdns_responder': flag('rw', 'mDNS discovery, from the next restart.', NETWORK, DISRUPTIVE),
};

export const RACK_AND_CHG_NETWORK_AMENDMENTS = {
  '/device/network/ipv4/auto': { ...POLLED, caveat: 'Applies at the next restart.' },
  '/device/network/ipv4/fixed_*': { caveat: 'Applies at the next restart, if auto is false.' },
  '/device/network/ipv4/ipaddr': POLLED,
  '/device/network/ipv4/netmask': MAYBE_POLLED,
  '/device/network/ipv4/gateway': POLLED,
  '/device/network/ipv6/ipaddr': { ...POLLED, dimensions: 2 },
} as const;
