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
  /** The one to try first comes first. If the look-up has failed or is slow, these are from the one before. */
  readonly addresses: readonly string[];
  /** The system's code for a failure, such as ENOTFOUND. */
  readonly cause?: string;
}

type Callback = (resolution: Resolution) => void;
type Answer = { name: string; cause?: string; found?: LookupAddress[] };

/**
 * Looks up host names through the system. It prefers IPv4, until an address has proved silent.
 *
 * Node.js runs only two look-ups at a time for the whole process, and one that fails can take many seconds.
 * So we use one of the two. New names that wait behind a slow look-up go to a short-lived helper process, which
 * asks for all of them at once. A name that was looked up before has its last result meanwhile.
 */
export class Resolver {
  private readonly callbacks = new Map<string, Set<Callback>>();
  private readonly waiting = new Set<string>();
  private readonly past = new Map<string, Resolution>();
  /** The callbacks of the look-up that is running in this process. */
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

  /** Moves a name's silent address to the end of its list, and gives the address to try next. */
  nextAddress(name: string, silent: string): string {
    const past = this.past.get(name);
    if (!past?.addresses.includes(silent)) return past?.addresses[0] ?? silent;
    const addresses = [...past.addresses.filter((address) => address !== silent), silent];
    this.past.set(name, { ...past, addresses });
    return addresses[0] ?? silent;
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
    const before = this.past.get(name)?.addresses ?? [];
    const fresh = found.toSorted((a, b) => a.family - b.family).map(({ address }) => address);
    // Known addresses keep their order, which says which of them were silent.
    const addresses = [...new Set([...before.filter((address) => fresh.includes(address)), ...fresh])];
    const resolution = addresses.length === 0 ? { addresses: before, cause } : { addresses };
    this.past.set(name, resolution);
    dropOldestOver(MAX_REMEMBERED, this.past);
    const callbacks = this.callbacks.get(name) ?? [];
    this.callbacks.delete(name);
    this.waiting.delete(name);
    for (const callback of callbacks) callback(resolution);
  }

  /** Starts the helper process. The names stay in the queue too, so they are still resolved if it cannot run. */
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
