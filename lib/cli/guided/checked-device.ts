import { setTimeout as sleep } from 'node:timers/promises';
import { normaliseValue } from '../../catalogue/normalise';
import type { Catalogue } from '../../catalogue/types';
import type { Message } from '../../protocol/decode';
import type { Value } from '../../protocol/value';
import { read, refusalIn } from '../check/requests';
import type { RawConnection } from '../check/raw-connection';

/** Waits and pauses, as multiples of the time that an answer may take. */
const PATIENCE = 20;
const PAUSE = 0.2;

/** What a device said: a value, or why there is none. */
export type Reading = { value: Value; problem?: undefined } | { value?: undefined; problem: string };

export function show({ value, problem }: Reading): string {
  return problem ?? JSON.stringify(value);
}

/** One of the devices that the owner named. */
export class CheckedDevice {
  constructor(
    /** Its place on the command line, by which the report names it. */
    readonly number: number,
    readonly endpoint: string,
    readonly catalogue: Catalogue,
    readonly connection: RawConnection,
  ) {}

  /** How long `waitFor` goes on. */
  get patienceMs(): number {
    return PATIENCE * this.connection.pace.timeout;
  }

  async read(address: string): Promise<Reading> {
    return this.readingIn(await this.connection.exchange(read([address])), address);
  }

  readingIn(answer: Message | undefined, address: string): Reading {
    if (!answer) return { problem: 'no answer' };
    const code = refusalIn(answer);
    if (code !== undefined) return { problem: `error ${code}` };
    const raw = answer.values.get(address);
    if (raw === undefined) return { problem: 'an answer without the value' };
    return { value: normaliseValue(this.catalogue.find(address), raw) ?? raw };
  }

  pause(): Promise<void> {
    return sleep(PAUSE * this.connection.pace.timeout);
  }

  /** Polls until it has happened. Gives false if `patienceMs` passes first. */
  async waitFor(hasHappened: () => Promise<boolean>): Promise<boolean> {
    const deadline = performance.now() + this.patienceMs;
    while (!(await hasHappened())) {
      if (performance.now() > deadline) return false;
      await this.pause();
    }
    return true;
  }
}
