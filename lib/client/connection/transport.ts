import dgram from 'node:dgram';
import { isIPv4 } from 'node:net';
import { isAddress, type Endpoint } from '../../protocol/endpoint';
import { backlog } from '../backlog';
import { resolver } from './resolver';
import { literalLookup, scopeTrouble } from './scope';

/** Why a device may be silent, as far as the system can tell. */
export type Problem = 'unresolved' | 'unreachable' | 'refused' | 'noSocket';

const PROBLEMS: Record<Problem | 'silent', string> = {
  silent: 'Check its power, network cable and IP address, and that no firewall blocks UDP.',
  unresolved: 'Its host name does not resolve. Check the name and the DNS server, or use the IP address.',
  unreachable: "There is no route to it. Check this computer's network and the IP address.",
  refused: 'The host is there but the port is closed. Check the IP address and port; SSC uses 45.',
  noSocket: 'This computer could not open a socket. Check its limit on open files, and IPv6 if used.',
};

export function adviceOn(problem: Problem | undefined, host: string): string {
  return (problem === 'unreachable' ? scopeTrouble(host) : undefined) ?? PROBLEMS[problem ?? 'silent'];
}

export interface TransportListener {
  opened(): void;
  received(datagram: Buffer): void;
}

/** Room for some thousands of notifications. The system grants what it allows, and uses it only in a burst. */
const RECEIVE_BUFFER_BYTES = 4 * 1024 * 1024;
/** At most this many datagrams wait here, so that a flood fills the system's buffer rather than our memory. */
const MAX_UNREAD = 32;
const REPAIRS_PER_LOOKUP = 2;
/** How long one of a name's several addresses may stay silent before the next is tried. */
const REPAIRS_PER_ADDRESS = 2;
/** A closed port causes an error for every probe. After this many probes without one, the host itself has gone. */
const REPAIRS_PER_ERROR = 3;
const REPAIRS_PER_REOPEN = 10;

function problemOf({ code }: NodeJS.ErrnoException): Problem {
  // Windows reports a closed port as a reset.
  return code === 'ECONNREFUSED' || code === 'ECONNRESET' ? 'refused' : 'unreachable';
}

/** One device's UDP socket. It is connected, so the system drops datagrams from anywhere else. */
export class Transport {
  problem: Problem | undefined;
  /** The IP addresses that the host stands for. */
  addresses: readonly string[] = [];
  /** The one of them that is in use. */
  private address: string | undefined;
  private socket: dgram.Socket | undefined;
  private connected = false;
  private closed = false;
  /** Whether a datagram has come since the last one was sent. */
  private heard = false;
  private readonly unread: Buffer[] = [];
  private cancelLookUp: (() => void) | undefined;
  private repairs = 0;
  private erredAt = 0;
  /** How many repairs there had been when the address in use was chosen or last heard. */
  private heardAt = 0;

  constructor(
    private readonly endpoint: Endpoint,
    /** The source port to use again, or 0. Devices count each source port as another client. */
    public localPort: number,
    /** Settles when the previous user of that port has closed its socket. */
    private portFree: Promise<void>,
    private readonly listener: TransportListener,
  ) {}

  open(): void {
    if (isAddress(this.endpoint.host)) this.useAddresses([this.endpoint.host]);
    else this.lookUp();
  }

  /** False if there is no socket to send from. */
  send(text: string): boolean {
    if (!this.connected) return false;
    // A callback for each send costs time, and its error matters only if the device stays silent.
    this.socket?.send(text, this.heard ? undefined : this.noteError);
    this.heard = false;
    return true;
  }

  /**
   * Called at each probe during an outage, because the name's address or our own address or route may have changed.
   */
  repair(): void {
    this.repairs++;
    if (this.problem === 'refused' && this.repairs > this.erredAt + REPAIRS_PER_ERROR)
      this.problem = undefined;
    if (!isAddress(this.endpoint.host) && this.repairs % REPAIRS_PER_LOOKUP === 1) this.lookUp();
    const suspect = !this.socket || this.problem === 'unreachable' || this.repairs % REPAIRS_PER_REOPEN === 0;
    if (this.address === undefined) return;
    if (this.addresses.length > 1 && this.repairs >= this.heardAt + REPAIRS_PER_ADDRESS) {
      this.reopen(resolver.nextAddress(this.endpoint.host, this.address));
    } else if (suspect) this.reopen(this.address);
  }

  close(): Promise<void> {
    this.closed = true;
    this.cancelLookUp?.();
    this.dropSocket();
    return this.portFree;
  }

  private readonly noteError = (error: Error | null): void => {
    if (!error) return;
    this.problem = problemOf(error);
    this.erredAt = this.repairs;
  };

  private readonly readNext = (): void => {
    const datagram = this.unread.shift();
    if (!datagram) return;
    this.problem = undefined;
    this.heard = true;
    this.heardAt = this.repairs;
    this.listener.received(datagram);
  };

  private lookUp(): void {
    // Until the name has been resolved, that is reported as the reason for the silence.
    if (this.address === undefined) this.problem = 'unresolved';
    const cancelEarlier = this.cancelLookUp;
    this.cancelLookUp = resolver.resolve(this.endpoint.host, ({ addresses, cause }) => {
      this.useAddresses(addresses);
      if (cause !== undefined) this.problem = 'unresolved';
      else if (this.problem === 'unresolved') this.problem = undefined;
    });
    // In this order, a name that is still waiting keeps its place in the queue.
    cancelEarlier?.();
  }

  /** The address in use stays while the name still has it, since name servers often rotate their answers. */
  private useAddresses(addresses: readonly string[]): void {
    const [first] = addresses;
    if (first === undefined) return;
    this.addresses = addresses;
    if (this.address === undefined || !addresses.includes(this.address)) this.reopen(first);
  }

  private dropSocket(): void {
    const { socket } = this;
    this.socket = undefined;
    this.connected = false;
    this.unread.length = 0;
    if (!socket) return;
    const earlier = this.portFree;
    this.portFree = new Promise<void>((resolve) => socket.close(resolve)).then(() => earlier);
  }

  private reopen(address: string): void {
    if (address !== this.address) {
      this.problem = undefined;
      this.heardAt = this.repairs;
    }
    this.address = address;
    this.dropSocket();
    void this.portFree.then(() => {
      if (!this.closed && !this.socket && this.address === address) this.bind(address);
    });
  }

  private bind(address: string): void {
    const socket = dgram.createSocket(
      isIPv4(address) ? { type: 'udp4' } : { type: 'udp6', lookup: literalLookup },
    );
    this.socket = socket;
    socket.on('error', (error: NodeJS.ErrnoException) => {
      if (this.socket !== socket) return;
      if (this.connected) this.noteError(error);
      else if (error.code === 'EADDRINUSE' && this.localPort !== 0) this.changePort(address);
      else this.fail('noSocket');
    });
    socket.on('message', (datagram) => {
      if (!this.connected) return;
      if (this.unread.push(datagram) > MAX_UNREAD) this.readNext();
      else backlog.run(this.readNext);
    });
    socket.bind({ port: this.localPort, exclusive: true }, () => {
      if (this.socket === socket) this.connect(socket, address);
    });
  }

  private connect(socket: dgram.Socket, address: string): void {
    this.localPort = socket.address().port;
    // On loopback the socket would talk to itself.
    if (this.localPort === this.endpoint.port) {
      this.changePort(address);
      return;
    }
    enlargeReceiveBuffer(socket);
    socket.connect(this.endpoint.port, address, (error?: Error) => {
      if (this.socket !== socket) return;
      if (error) {
        this.fail('unreachable');
        return;
      }
      if (this.problem === 'unreachable' || this.problem === 'noSocket') this.problem = undefined;
      this.connected = true;
      this.listener.opened();
    });
  }

  private changePort(address: string): void {
    this.localPort = 0;
    this.reopen(address);
  }

  private fail(problem: Problem): void {
    this.problem = problem;
    this.dropSocket();
  }
}

function enlargeReceiveBuffer(socket: dgram.Socket, bytes = RECEIVE_BUFFER_BYTES): void {
  try {
    socket.setRecvBufferSize(bytes);
  } catch {
    // Linux caps a size that is too large, but the BSDs refuse it.
    if (bytes > 512 * 1024) enlargeReceiveBuffer(socket, bytes / 2);
  }
}
