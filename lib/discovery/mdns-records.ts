import type { ResponsePacket, QueryOutgoingPacket } from 'multicast-dns';
import type { Endpoint } from '../protocol/endpoint';
import { MAX_HOSTS } from './hosts';

export const SERVICE = '_ssc._udp.local';
const MAX_FOLLOW_UPS = 200;
const MAX_PORTS_PER_HOST = 16;

export type Question = QueryOutgoingPacket['questions'][number];
export interface KnownAnswer {
  name: string;
  type: 'PTR';
  ttl: number;
  data: string;
}
type Response = Pick<ResponsePacket, 'answers' | 'additionals'>;

const LINK_LOCAL = /^fe[89ab][0-9a-f]:/;
/** Unspecified, loopback and multicast addresses are no other machine's, whatever it announces. */
const NOT_A_DEVICE = /^(?:0|127|22[4-9]|2[3-5]\d)\.|^::|^ff[0-9a-f]{2}:/;

function isInstance(name: string): boolean {
  return name.toLowerCase().endsWith(`.${SERVICE}`);
}

/**
 * Each of a host's addresses may be the only one that works. A link-local IPv6 address needs the scope that it was
 * heard in.
 */
function usable(addresses: readonly string[], scope: string | undefined): string[] {
  return addresses.flatMap((address) => {
    if (!LINK_LOCAL.test(address)) return [address];
    return scope === undefined ? [] : [`${address}%${scope}`];
  });
}

function remember<V>(map: Map<string, V>, name: string, value: V): void {
  map.delete(name);
  map.set(name, value);
  for (const oldest of map.keys()) {
    if (map.size <= MAX_HOSTS) break;
    map.delete(oldest);
  }
}

/** Turns DNS-SD records, which may come spread over several responses, into endpoints. No I/O. */
export class ServiceRecords {
  /** The SSC ports of each announced host name, oldest name first. */
  private readonly ports = new Map<string, Set<number>>();
  private readonly pointers = new Map<string, { instance: string; ttl: number; heardAt: number }>();
  private readonly services = new Map<string, { target: string; port: number }>();
  private readonly hosts = new Map<string, readonly string[]>();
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
        const pointer = { instance: record.data, ttl: record.ttl ?? 0, heardAt: performance.now() };
        remember(this.pointers, record.data.toLowerCase(), pointer);
      }
    }
    for (const record of records) {
      if (record.type !== 'SRV' || !isInstance(record.name) || record.data.port === 0) continue;
      this.lacking.delete(record.name.toLowerCase());
      this.notePort(record.data.target.toLowerCase(), record.data.port);
      remember(this.services, record.name.toLowerCase(), {
        target: record.data.target.toLowerCase(),
        port: record.data.port,
      });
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
      const hosts = usable(list, sender.split('%')[1]);
      if (hosts.length > 0) this.lacking.delete(name);
      remember(this.hosts, name, [...new Set([...hosts, ...(this.hosts.get(name) ?? [])])].slice(0, 8));
      return hosts.flatMap((host) => [...(this.ports.get(name) ?? [])].map((port) => ({ host, port })));
    });
  }

  /**
   * The services that need not reply to a query (RFC 6762, 7.1): those with over half of their lifetime left.
   * One whose device does not answer is left out, so that it tells its present address.
   */
  knownAnswers(answers: (endpoint: Endpoint) => boolean): KnownAnswer[] {
    const now = performance.now();
    return [...this.pointers].flatMap(([name, { instance, ttl, heardAt }]) => {
      const left = Math.floor(ttl - (now - heardAt) / 1000);
      const { target = '', port = 0 } = this.services.get(name) ?? {};
      const known = left > ttl / 2 && this.hosts.get(target)?.some((host) => answers({ host, port }));
      return known ? [{ name: SERVICE, type: 'PTR' as const, ttl: left, data: instance }] : [];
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
    remember(this.ports, name, ports.add(port));
  }
}
