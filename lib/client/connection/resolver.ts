import { execFile } from 'node:child_process';
import dns, { type LookupAddress } from 'node:dns';
import { dropOldestOver } from '../bounded-map';

/** A look-up that takes longer than this is waiting for a name server that does not answer. */
const SLOW_MS = 300;
const MAX_REMEMBERED = 8192;
const HELPER = { names: 200, timeoutMs: 60_000 };

/** Prints a line for each name as soon as it has the answer. */
const HELPER_PROGRAM = `for (const name of JSON.parse(process.argv[1]))
  require('dns').lookup(name, { all: true }, (error, found) =>
    console.log(JSON.stringify({ name, cause: error?.code, found })));`;

export interface Resolution {
  /** If the look-up has failed or is slow, this is the address that the name had before, if any. */
  readonly address: string | undefined;
  /** The system's code for a failure, such as ENOTFOUND. */
  readonly cause?: string;
}

type Callback = (resolution: Resolution) => void;
type Answer = { name: string; cause?: string; found?: LookupAddress[] };

/**
 * Looks up host names through the system, and prefers IPv4.
 *
 * Node.js runs only two look-ups at a time for the whole process, and one that fails can take many seconds.
 * So we use one of the two. New names that wait behind a slow look-up go to a short-lived helper process, which
 * asks for all of them at once. A name that was looked up before has its last result meanwhile.
 */
export class Resolver {
  private readonly callbacks = new Map<string, Set<Callback>>();
  private readonly waiting = new Set<string>();
  private readonly past = new Map<string, Resolution>();
  /** Whom the look-up in this process is for. */
  private running: Set<Callback> | undefined;
  private helping = false;
  private slowTimer: NodeJS.Timeout | undefined;

  /** Calls back with the result, and before that with the last one if it takes long. Gives a function that cancels. */
  resolve(name: string, callback: Callback): () => void {
    if (!this.callbacks.has(name)) this.waiting.add(name);
    const callbacks = this.callbacks.get(name) ?? new Set();
    const past = this.past.get(name);
    const standIn = past && setTimeout(() => callback(past), SLOW_MS);
    const finish: Callback = (resolution) => {
      clearTimeout(standIn);
      callback(resolution);
    };
    this.callbacks.set(name, callbacks.add(finish));
    this.next();
    return () => {
      clearTimeout(standIn);
      if (!callbacks.delete(finish) || callbacks.size > 0 || this.callbacks.get(name) !== callbacks) return;
      this.callbacks.delete(name);
      this.waiting.delete(name);
      // After a deploy, nobody should have to wait for a name that is no longer wanted.
      if (this.running === callbacks) this.running = undefined;
      queueMicrotask(() => this.next());
      if (this.waiting.size === 0) this.stopTimer();
    };
  }

  private next(): void {
    const name = this.firstWaiting();
    if (name === undefined) this.stopTimer();
    else if (this.running) this.slowTimer ??= setTimeout(() => this.getHelp(), SLOW_MS);
    else {
      const running = (this.running = this.callbacks.get(name));
      this.waiting.delete(name);
      this.stopTimer();
      dns.lookup(name, { all: true }, (error, found) => {
        if (this.running === running) this.running = undefined;
        this.answered({ name, cause: error?.code, found });
        this.next();
      });
      this.next();
    }
  }

  /** Names that failed last time are likely to be slow, so they go last. */
  private firstWaiting(): string | undefined {
    for (const name of this.waiting) if (this.past.get(name)?.cause === undefined) return name;
    return this.waiting.values().next().value;
  }

  private stopTimer(): void {
    clearTimeout(this.slowTimer);
    this.slowTimer = undefined;
  }

  private answered({ name, cause = 'ENODATA', found = [] }: Answer): void {
    const fresh = (found.find(({ family }) => family === 4) ?? found[0])?.address;
    const address = fresh ?? this.past.get(name)?.address;
    const resolution = fresh === undefined ? { address, cause } : { address };
    this.past.set(name, resolution);
    dropOldestOver(MAX_REMEMBERED, this.past);
    const callbacks = this.callbacks.get(name) ?? [];
    this.callbacks.delete(name);
    this.waiting.delete(name);
    for (const callback of callbacks) callback(resolution);
  }

  /** The names stay in the queue meanwhile, so a helper that cannot run costs nothing but time. */
  private getHelp(): void {
    this.stopTimer();
    const names = [...this.waiting].filter((name) => !this.past.has(name)).slice(0, HELPER.names);
    if (this.helping || names.length === 0) return;
    // Only half of the threads are given to look-ups. Electron runs as plain Node.js only if told to.
    const threads = String(2 * names.length);
    const env = { ...process.env, UV_THREADPOOL_SIZE: threads, ELECTRON_RUN_AS_NODE: '1', NODE_OPTIONS: '' };
    const options = { env, timeout: HELPER.timeoutMs, windowsHide: true };
    const ended = (error: Error | null) => {
      this.helping = false;
      if (!error) this.next();
    };
    this.helping = true;
    try {
      const helper = execFile(
        process.execPath,
        ['-e', HELPER_PROGRAM, JSON.stringify(names)],
        options,
        ended,
      );
      let rest = '';
      helper.stdout?.on('data', (text: string) => {
        const lines = (rest + text).split('\n');
        rest = lines.pop() ?? '';
        for (const line of lines) if (line.startsWith('{"name":')) this.answered(JSON.parse(line) as Answer);
      });
    } catch (error) {
      ended(error as Error);
    }
  }
}

/** Shared by every connection and search, so that a name's last address survives a deploy. */
export const resolver = new Resolver();
