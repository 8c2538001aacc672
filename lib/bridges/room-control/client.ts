import type { Socket } from 'node:net';
import { isHttpRequest, isTlsHandshake } from './commands';
import { LineReader, type Encoding, type Line } from './lines';
import type { Rooms } from './rooms';
import { Session, type Report, type SessionHost } from './session';

export const MAX_WAITING_COMMANDS = 1000;
export const MAX_UNREAD_BYTES = 1_000_000;

export interface ClientHost {
  answered(report: Report): void;
  /** Called once. With a reason, we have hung up. */
  gone(reason?: string): void;
}

/** One TCP connection. The commands of a client that has hung up are still carried out. */
export class Client implements SessionHost {
  private readonly reader = new LineReader();
  private readonly session: Session;
  /** Room names are written as the client last wrote one. */
  private encoding: Encoding = 'utf8';
  private hasSpoken = false;
  private ended = false;
  private closed = false;

  constructor(
    private readonly socket: Socket,
    readonly address: string,
    rooms: Rooms,
    private readonly host: ClientHost,
  ) {
    this.session = new Session(rooms, this);
    socket.on('data', (chunk: Buffer) => {
      if (socket.bytesRead === chunk.length && isTlsHandshake(chunk))
        this.close('it opened with TLS, and this port speaks plain TCP');
      else this.take(this.reader.read(chunk));
    });
    socket.on('end', () => this.end(this.reader.finish()));
    // A connection that breaks may have cut its last line short, so that one is not run.
    socket.on('error', () => this.end([]));
    socket.on('close', () => this.end([]));
  }

  write(text: string): void {
    if (!this.socket.writable) return;
    this.socket.write(this.encoding === 'utf8' ? text : text.replace(/[^\0-\xff]/gu, '?'), this.encoding);
    if (this.socket.writableLength > MAX_UNREAD_BYTES) this.close('it does not read what it is sent');
  }

  answered(report: Report): void {
    this.host.answered(report);
  }

  idle(): void {
    if (!this.ended) return;
    this.session.close();
    if (this.socket.destroyed) this.close();
    else this.socket.end(() => this.close());
  }

  close(reason?: string): void {
    if (this.closed) return;
    this.closed = true;
    this.session.close();
    this.socket.destroy();
    this.host.gone(reason);
  }

  private end(lastLine: readonly Line[]): void {
    this.ended = true;
    this.take(lastLine);
  }

  private take(lines: readonly Line[]): void {
    for (const line of lines) {
      // Any web page can make a browser post to this port, with commands in the body.
      if (!this.hasSpoken && isHttpRequest(line))
        this.close('it opened with an HTTP request, and this port takes plain lines');
      else if (this.session.waiting >= MAX_WAITING_COMMANDS)
        this.close(`over ${MAX_WAITING_COMMANDS} commands were waiting`);
      if (this.closed) return;
      this.hasSpoken = true;
      this.encoding = line.encoding ?? this.encoding;
      this.session.take(line);
    }
    this.session.proceed();
  }
}
