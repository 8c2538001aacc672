import { createInterface, type Interface } from 'node:readline';
import type { Io } from './io';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** The process's own streams. */
export class Terminal implements Io {
  private reader: Interface | undefined;
  private lines: AsyncIterator<string, undefined> | undefined;

  out(text: string): void {
    console.log(text);
  }

  err(text: string): void {
    console.error(text);
  }

  async readLine(): Promise<string | undefined> {
    // Without raw mode the terminal edits the line, and Ctrl-C stays a signal.
    this.reader ??= createInterface({ input: process.stdin, terminal: false, crlfDelay: Infinity });
    this.lines ??= this.reader[Symbol.asyncIterator]();
    return (await this.lines.next()).value;
  }

  catchSignals(handler: () => void): void {
    // Every signal is handled, not only the first, because under npx one Ctrl-C arrives twice.
    for (const signal of SIGNALS) process.on(signal, handler);
  }

  /** Lets the process end although its input is still open. */
  close(): void {
    if (!this.reader) return;
    this.reader.close();
    process.stdin.destroy();
  }
}
