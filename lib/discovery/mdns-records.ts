import type { ResponsePacket, QueryOutgoingPacket } from 'multicast-dns';
import type { Endpoint } from '../protocol/endpoint';
import { MAX_HOSTS } from './hosts';

export const SERVICE = '_ssc._udp.local';
const MAX_FOLLOW_UPS = 200;
const MAX_PORTS_PER_HOST = 16;

export type Question = QueryOutgoingPacket['questions'][number];
type Response = Pick<ResponsePacket, 'answers' | 'additionals'>;

const LINK_LOCAL = /^fe[89ab][0-9a-f]:/;
/** Unspecified, loopback and multicast addresses are no other machine's, whatever it announces. */
const NOT_A_DEVICE = /^(?:0|127|22[4-9]|2[3-5]\d)\.|^::|^ff[0-9a-f]{2}:/;

function isInstance(name: string): boolean {
  return name.toLowerCase().endsWith(`.${SERVICE}`);
}

/** The one kind of address to try: IPv4, else routed IPv6, else link-local with the scope it was heard in. */
function bestOf(addresses: readonly string[], scope: string | undefined): string[] {
  const ipv4 = addresses.filter((address) => !address.includes(':'));
  if (ipv4.length > 0) return ipv4;
  const routed = addresses.filter((address) => !LINK_LOCAL.test(address));
  if (routed.length > 0) return routed;
  return scope === undefined ? [] : addresses.map((address) => `${address}%${scope}`);
}

/** Turns DNS-SD records, which may come spread over several responses, into endpoints. No I/O. */
export class ServiceRecords {
  /** The SSC ports of each announced host name, oldest name first. */
  private readonly ports = new Map<string, Set<number>>();
  private readonly lacking = new Map<string, Question[]>();

  /** The endpoints that a response gives or completes. `sender` carries the scope, if it is link-local. */
  take({ answers, additionals }: Response, sender: string): Endpoint[] {
    // A time to live of zero is a goodbye. Whether the device has really gone is for the probes to find.
    const records = [...answers, ...additionals].filter(
      (record) => record.type !== 'OPT' && record.ttl !== 0,
    );
    for (const record of records) {
      if (record.type === 'PTR' && record.name.toLowerCase() === SERVICE && isInstance(record.data)) {
        this.want(record.data, ['SRV']);
      }
    }
    for (const record of records) {
      if (record.type !== 'SRV' || !isInstance(record.name) || record.data.port === 0) continue;
      this.lacking.delete(record.name.toLowerCase());
      this.notePort(record.data.target.toLowerCase(), record.data.port);
      this.want(record.data.target, ['A', 'AAAA']);
    }
    const addresses = new Map<string, string[]>();
    for (const record of records) {
      if ((record.type !== 'A' && record.type !== 'AAAA') || NOT_A_DEVICE.test(record.data)) continue;
      const name = record.name.toLowerCase();
      if (this.ports.has(name))
        addresses.set(name, [...(addresses.get(name) ?? []).slice(0, 7), record.data]);
    }
    return [...addresses].flatMap(([name, list]) => {
      const hosts = bestOf(list, sender.split('%')[1]);
      if (hosts.length > 0) this.lacking.delete(name);
      return hosts.flatMap((host) => [...(this.ports.get(name) ?? [])].map((port) => ({ host, port })));
    });
  }

  get incomplete(): boolean {
    return this.lacking.size > 0;
  }

  /** What responders have left out since the last call. */
  takeQuestions(): Question[] {
    const questions = [...this.lacking.values()].flat();
    this.lacking.clear();
    return questions;
  }

  private want(name: string, types: readonly Question['type'][]): void {
    if (this.lacking.size >= MAX_FOLLOW_UPS) return;
    this.lacking.set(
      name.toLowerCase(),
      types.map((type) => ({ name, type })),
    );
  }

  private notePort(name: string, port: number): void {
    const ports = this.ports.get(name) ?? new Set();
    if (ports.size >= MAX_PORTS_PER_HOST) ports.clear();
    this.ports.delete(name);
    this.ports.set(name, ports.add(port));
    for (const oldest of this.ports.keys()) {
      if (this.ports.size <= MAX_HOSTS) break;
      this.ports.delete(oldest);
    }
  }
}
