import type { Socket } from 'node:dgram';
import { once } from 'node:events';
import makeMdns from 'multicast-dns';
import type { Query } from './mdns-queries';
import { causeOf, type Report } from './problems';
import { createRoomySocket, type SocketType } from './sockets';

export const MDNS_PORT = 5353;
const GROUP = { udp4: '224.0.0.251', udp6: 'ff02::fb' } as const;

export type ResponseListener = (response: makeMdns.ResponsePacket, sender: string) => void;

/**
 * A socket that speaks mDNS. Left to itself, the library would ask on the default interface only, so it
 * is given a bound socket, and groups and interfaces are handled here.
 */
export class MdnsSocket {
  private readonly mdns: makeMdns.MulticastDNS;

  /** Port 0 takes any free port, to which responders answer by unicast. Rejects if the port is taken. */
  static async open(type: SocketType, port: number, listener: ResponseListener, report: Report) {
    const socket = createRoomySocket({ type, reuseAddr: port !== 0, ipv6Only: type === 'udp6' }, report);
    try {
      const listening = once(socket, 'listening');
      socket.bind(port);
      await listening;
      socket.setMulticastTTL(255);
    } catch (error) {
      socket.close();
      throw error;
    }
    return new MdnsSocket(socket, GROUP[type], listener, report);
  }

  private constructor(
    private readonly socket: Socket,
    private readonly group: string,
    listener: ResponseListener,
    report: Report,
  ) {
    this.mdns = makeMdns({ socket, ip: group, bind: false, multicast: false });
    this.mdns.on('error', (error: Error) =>
      report({ kind: 'mdns', detail: causeOf(error) }, `mDNS has failed (${causeOf(error)}).`),
    );
    this.mdns.on('response', (response, { address, port }) => {
      if (port === MDNS_PORT) listener(response, address);
    });
  }

  /** Whether multicast from that interface is now heard. Systems limit how many a socket may join. */
  join(via: string): boolean {
    try {
      this.socket.addMembership(this.group, via);
      return true;
    } catch (error) {
      return causeOf(error) === 'EADDRINUSE';
    }
  }

  /** The interface is a setting of the socket, so calls must not overlap. */
  ask(via: string, query: Query): Promise<void> {
    return new Promise((resolve, reject) => {
      this.socket.setMulticastInterface(via);
      this.mdns.query({ ...query }, (error) => (error ? reject(error) : resolve()));
    });
  }

  close(): Promise<void> {
    return new Promise((resolve) => this.mdns.destroy(resolve));
  }
}
