import { createSocket, type Socket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { EventEmitter, once } from 'node:events';
import { isIP } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Endpoint } from '../../protocol/endpoint';
import { decode, type Message } from '../../protocol/decode';
import { IDENTITY } from '../../protocol/osc';
import { read, type Request } from './requests';

const TRIES = 3;
const MAX_UNANSWERED_IN_A_ROW = 3;

export interface Pace {
  /** Milliseconds to wait for an answer before sending again. */
  readonly timeout: number;
  /** Least milliseconds between datagrams. */
  readonly gap: number;
  /** Milliseconds after which nothing new is asked. */
  readonly budget: number;
}

export const DEFAULT_PACE: Pace = { timeout: 1000, gap: 25, budget: 55_000 };

/** Ends one step of the check. The message says why. */
export class Stopped extends Error {}

export function codeOf(error: unknown): string {
  // The message of a system error holds the host, which must stay out of the report.
  return error instanceof Error && 'code' in error ? String(error.code) : 'unknown error';
}

/** The IP addresses that a host stands for, IPv4 first. */
export async function addressesOf(host: string): Promise<string[]> {
  if (isIP(host)) return [host];
  const found = await lookup(host, { all: true });
  return found.toSorted((a, b) => a.family - b.family).map(({ address }) => address);
}

/** One request at a time on one socket, with none of the client's tolerance, so that faults show. */
export class RawConnection extends EventEmitter<{ message: [message: Message, datagram: Buffer] }> {
  requests = 0;
  resent = 0;
  unanswered = 0;
  socketError: string | undefined;
  private unansweredInARow = 0;
  private lastSent = -Infinity;
  private readonly deadline: number;

  private constructor(
    private readonly socket: Socket,
    readonly pace: Pace,
  ) {
    super();
    this.deadline = performance.now() + pace.budget;
    socket.on('message', (datagram) => this.emit('message', decode(datagram), datagram));
    socket.on('error', (error) => (this.socketError = codeOf(error)));
  }

  /** The host must be an IP address. */
  static async open({ host: address, port }: Endpoint, pace: Pace): Promise<RawConnection> {
    const socket = createSocket(isIP(address) === 6 ? 'udp6' : 'udp4');
    try {
      socket.connect(port, address);
      await once(socket, 'connect');
    } catch (error) {
      socket.close();
      throw error;
    }
    return new RawConnection(socket, pace);
  }

  /** True once several questions in a row had no answer, although the device is there. */
  async isIgnored(): Promise<boolean> {
    const silent = this.unansweredInARow >= MAX_UNANSWERED_IN_A_ROW;
    await this.stopIfFutile();
    return silent;
  }

  close(): void {
    this.socket.close();
  }

  /** The next message that passes the test, or undefined after that many milliseconds. */
  next(test: (message: Message) => boolean, milliseconds: number): Promise<Message | undefined> {
    return new Promise((settle) => {
      const finish = (message?: Message) => {
        clearTimeout(timer);
        this.off('message', listener);
        settle(message);
      };
      const listener = (message: Message) => {
        if (test(message)) finish(message);
      };
      const timer = setTimeout(finish, milliseconds);
      this.on('message', listener);
    });
  }

  /** The device's answer, or undefined if it gave none. */
  async ask(request: Request): Promise<Message | undefined> {
    if (!request.cleansUp) await this.stopIfFutile();
    return this.exchange(request);
  }

  /** Like `ask`, but it also asks after the time is up or the device has stopped answering. */
  async exchange(request: Request): Promise<Message | undefined> {
    const xid = ++this.requests;
    const text = request.encode(xid);
    const isAnswer = (message: Message) =>
      message.xid === undefined ? request.fits(message) : message.xid === xid;
    for (let attempt = 0; attempt < TRIES; attempt++) {
      if (attempt > 0) this.resent++;
      await this.send(text);
      const answer = await this.next(isAnswer, this.pace.timeout);
      if (answer) {
        this.unansweredInARow = 0;
        return answer;
      }
    }
    this.unanswered++;
    this.unansweredInARow++;
    return undefined;
  }

  private async stopIfFutile(): Promise<void> {
    if (performance.now() > this.deadline) throw new Stopped('the time was up');
    if (this.unansweredInARow < MAX_UNANSWERED_IN_A_ROW) return;
    // A device may ignore some questions and still answer others.
    if (await this.exchange(read([IDENTITY.product]))) return;
    this.unansweredInARow = 0;
    throw new Stopped('the device stopped answering');
  }

  private async send(text: string): Promise<void> {
    const wait = this.lastSent + this.pace.gap - performance.now();
    if (wait > 0) await sleep(wait);
    this.lastSent = performance.now();
    this.socket.send(text, (error) => {
      if (error) this.socketError = codeOf(error);
    });
  }
}
