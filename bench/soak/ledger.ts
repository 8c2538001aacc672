import { isDeepStrictEqual } from 'node:util';
import type { Value } from '../../lib/protocol/value';

/** How often each thing that must not happen did. docs/reliability.md defines them. */
export interface Violations {
  lost: number;
  doubled: number;
  stale: number;
  falselyConfirmed: number;
  notEndedOnce: number;
  notOnLastWrite: number;
  wrongUnit: number;
}

const EXAMPLES_KEPT = 20;

/** The counts of a run, with the first few violations in words. */
export class Ledger {
  readonly counts = {
    commands: 0,
    confirmed: 0,
    changes: 0,
    messages: 0,
    overtaken: 0,
    outages: 0,
    deploys: 0,
    swaps: 0,
    replacements: 0,
    busySpells: 0,
    /** Datagrams with a write that went to another unit before the swap could be known. */
    beforeNoticing: 0,
    checks: 0,
  };
  /** Commands to a device that stayed on, in a flow that stayed up. */
  readonly undisturbed = { commands: 0, confirmed: 0 };
  /** Commands to the units that move. */
  readonly bySerial = { commands: 0, confirmed: 0 };
  readonly violations: Violations = {
    lost: 0,
    doubled: 0,
    stale: 0,
    falselyConfirmed: 0,
    notEndedOnce: 0,
    notOnLastWrite: 0,
    wrongUnit: 0,
  };
  readonly examples: string[] = [];

  violated(kind: keyof Violations, text: string): void {
    this.violations[kind]++;
    if (this.examples.length < EXAMPLES_KEPT) this.examples.push(`${kind}: ${text}`);
  }

  /** Compares the last thing that a flow was told with what is true. */
  compare(what: string, told: unknown, truth: Value): void {
    this.counts.checks++;
    if (isDeepStrictEqual(told, truth)) return;
    this.violated('lost', `${what} is ${JSON.stringify(truth)}, but the flow has ${JSON.stringify(told)}`);
  }
}
