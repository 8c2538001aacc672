import { once } from 'node:events';
import { connect, type Socket } from 'node:net';

/** A control processor that sends one command at a time, and keeps its room's last line about channel 1's mute. */
export class Panel {
  lastMute = '';
  private unfinished = '';
  private answered: ((answer: string) => void) | undefined;

  private constructor(readonly socket: Socket) {
    socket.setEncoding('latin1').on('data', (text: string) => this.read(text));
    socket.on('error', (error) => this.answered?.(error.message));
    socket.on('close', () => this.answered?.('The connection was closed.'));
  }

  static async connect(port: number): Promise<Panel> {
    const socket = connect({ port, host: '127.0.0.1', noDelay: true });
    await once(socket, 'connect');
    return new Panel(socket);
  }

  ask(command: string): Promise<string> {
    return new Promise((resolve) => {
      this.answered = resolve;
      this.socket.write(`${command}\r`);
    });
  }

  private read(text: string): void {
    const lines = (this.unfinished + text).split('\r\n');
    this.unfinished = lines.pop() ?? '';
    for (const line of lines) {
      if (line.startsWith('MUTE 1 ')) this.lastMute = line;
      else if (/^(OK|ERROR) /.test(line)) this.answered?.(line);
    }
  }
}
