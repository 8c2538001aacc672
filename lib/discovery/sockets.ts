import { createSocket, type Socket, type SocketOptions } from 'node:dgram';
import { literalLookup, scopeTrouble } from '../client';
import { formatEndpoint, isIPv6Host, type Endpoint } from '../protocol/endpoint';
import { causeOf, type Report } from './problems';

export type SocketType = SocketOptions['type'];
type Listener = (datagram: Buffer) => void;

/** A whole campus answers at once, and probes to absent hosts fill the send buffer until ARP gives up. */
const BUFFER_BYTES = 1 << 20;
const MAX_UNSENT = 1000;

export function createRoomySocket(options: SocketOptions, report: Report): Socket {
  const socket = createSocket(options);
  return socket.once('listening', () => {
    try {
      socket.setRecvBufferSize(BUFFER_BYTES);
      socket.setSendBufferSize(BUFFER_BYTES);
    } catch (error) {
      report(
        { kind: 'buffer', detail: causeOf(error) },
        `The system refuses larger socket buffers (${causeOf(error)}), so searching may be slow.`,
      );
    }
  });
}

/** Systems differ in how they write the scope of a sender, so it is left out. */
function keyOf(address: string, port: number): string {
  return `${address.replace(/%.*/, '')} ${port}`;
}

/** One socket per address family for all probes. It hears only the addresses that somebody listens to. */
export class ProbeSockets {
  private readonly sockets = new Map<SocketType, Socket>();
  private readonly listeners = new Map<string, Set<Listener>>();

  constructor(private readonly report: Report) {}

  /** Whether the system takes no more datagrams for now. More would hold up the checks of known devices. */
  get congested(): boolean {
    return [...this.sockets.values()].some((socket) => socket.getSendQueueCount() > 0);
  }

  /** Returns the function that stops listening. */
  listen({ host, port }: Endpoint, listener: Listener): () => void {
    const key = keyOf(host, port);
    const listeners = this.listeners.get(key) ?? new Set();
    this.listeners.set(key, listeners.add(listener));
    return () => {
      if (listeners.delete(listener) && listeners.size === 0) this.listeners.delete(key);
    };
  }

  /** A probe that cannot leave is like one that was lost. */
  send(to: Endpoint, text: string, quietly: boolean): void {
    const socket = this.socketFor(isIPv6Host(to.host) ? 'udp6' : 'udp4');
    if (socket.getSendQueueCount() >= MAX_UNSENT) return;
    socket.send(text, to.port, to.host, (error) => {
      if (!error || quietly || this.sockets.size === 0) return;
      const cause = causeOf(error);
      this.report(
        { kind: 'send', detail: cause },
        `Cannot send to ${formatEndpoint(to)} (${cause}). ${scopeTrouble(to.host) ?? 'Check the address and the network.'}`,
      );
    });
  }

  async close(): Promise<void> {
    const sockets = [...this.sockets.values()];
    this.sockets.clear();
    this.listeners.clear();
    await Promise.all(sockets.map((socket) => new Promise<void>((resolve) => socket.close(resolve))));
  }

  private socketFor(type: SocketType): Socket {
    let socket = this.sockets.get(type);
    if (socket) return socket;
    socket = createRoomySocket(type === 'udp6' ? { type, lookup: literalLookup } : { type }, this.report);
    socket.on('error', (error) =>
      this.report(
        { kind: 'socket', detail: `${type}, ${causeOf(error)}` },
        `Cannot search over ${type} (${causeOf(error)}).`,
      ),
    );
    socket.on('message', (datagram, { address, port }) => {
      const listeners = this.listeners.get(keyOf(address, port));
      if (listeners) for (const listener of [...listeners]) listener(datagram);
    });
    this.sockets.set(type, socket);
    return socket;
  }
}
