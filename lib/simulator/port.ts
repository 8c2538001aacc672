import { createSocket, type RemoteInfo, type Socket } from 'node:dgram';
import { isIP } from 'node:net';
import { messageOf, SscError } from '../protocol/errors';

/** Whoever sent a datagram: one address and port. */
export interface Client {
  readonly from: string;
  readonly address: string;
  readonly port: number;
  prettyprint: boolean;
}

const MAX_CLIENTS_REMEMBERED = 1000;

const BIND_ADVICE: Record<string, string> = {
  EADDRINUSE: 'the port is in use. Choose another port, or stop the program that has it.',
  EACCES: 'permission is denied. Choose a port above 1023.',
  EMFILE: 'too many files are open. Raise the limit with ulimit -n.',
  EADDRNOTAVAIL: 'this computer does not have that address. Use 127.0.0.1 or one of its own.',
};

export class ListenError extends SscError {
  readonly portInUse: boolean;

  constructor(where: string, cause: NodeJS.ErrnoException) {
    super('SSC_INVALID', `Cannot listen on ${where}: ${BIND_ADVICE[cause.code ?? ''] ?? messageOf(cause)}`);
    this.portInUse = cause.code === 'EADDRINUSE';
  }
}

export function endpointText(address: string, port: number): string {
  return address.includes(':') ? `[${address}]:${port}` : `${address}:${port}`;
}

/** The device's UDP socket, and the clients that it has heard from. */
export class Port {
  private socket: Socket | undefined;
  private readonly seen = new Map<string, Client>();

  constructor(
    public address: string,
    public number: number,
    private readonly onDatagram: (datagram: Buffer, client: Client) => void,
  ) {}

  get isOpen(): boolean {
    return this.socket !== undefined;
  }

  get clients(): Iterable<Client> {
    return this.seen.values();
  }

  async open(): Promise<void> {
    const family = isIP(this.address);
    const socket = createSocket({
      type: family === 6 ? 'udp6' : 'udp4',
      // Every address here is a literal, and skipping the resolver saves a turn of the event loop.
      lookup: (address, _options, found) => found(null, address, family),
    });
    socket.on('message', (datagram, sender) => this.onDatagram(datagram, this.clientFor(sender)));
    await new Promise<void>((resolve, reject) => {
      // Once bound, an error concerns one datagram, which is then lost as UDP allows.
      socket.on('error', (error) => {
        if (this.socket !== socket) socket.close(() => reject(this.listenError(error)));
      });
      socket.bind(this.number, this.address, () => {
        this.number = socket.address().port;
        this.socket = socket;
        resolve();
      });
    });
  }

  async close(): Promise<void> {
    const { socket } = this;
    this.socket = undefined;
    if (socket) await new Promise<void>((resolve) => socket.close(resolve));
  }

  send(datagram: Buffer, { address, port }: Client): void {
    if (port > 0) this.socket?.send(datagram, port, address);
  }

  private listenError(cause: Error): ListenError {
    return new ListenError(endpointText(this.address, this.number), cause);
  }

  private clientFor({ address, port }: RemoteInfo): Client {
    const from = endpointText(address, port);
    let client = this.seen.get(from);
    if (!client) {
      const [oldest] = this.seen.keys();
      if (oldest && this.seen.size >= MAX_CLIENTS_REMEMBERED) this.seen.delete(oldest);
      this.seen.set(from, (client = { from, address, port, prettyprint: false }));
    }
    return client;
  }
}
