import dns from 'node:dns';
import { quote } from '../protocol/errors';
import { causeOf, type Report } from './problems';

/** A look-up occupies one of the four threads that Node.js also needs for files. */
const MAX_PARALLEL = 2;

type Callback = (address: string | undefined) => void;

/** Looks up host names, a few at a time, and prefers IPv4. */
export class Resolver {
  private waiting: [name: string, callback: Callback][] = [];
  private running = 0;
  private closed = false;

  constructor(private readonly report: Report) {}

  resolve(name: string, callback: Callback): void {
    this.waiting.push([name, callback]);
    this.next();
  }

  close(): void {
    this.closed = true;
    this.waiting = [];
  }

  private next(): void {
    const [name, callback] = (this.running < MAX_PARALLEL ? this.waiting.shift() : undefined) ?? [];
    if (name === undefined || !callback) return;
    this.running++;
    dns.lookup(name, { all: true }, (error, found) => {
      this.running--;
      if (this.closed) return;
      if (error) {
        this.report(
          `name ${name}`,
          `The name ${quote(name)} does not resolve (${causeOf(error)}). Check it in hosts.`,
        );
      }
      callback(error ? undefined : (found.find(({ family }) => family === 4) ?? found[0])?.address);
      this.next();
    });
  }
}
