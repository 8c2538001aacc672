import type { NodeAPI, NodeStatus } from 'node-red';
import type { Catalogue } from '../../../lib/catalogue/types';
import type { Lease } from '../../../lib/client';
import type { SscError } from '../../../lib/protocol/errors';
import type { Value } from '../../../lib/protocol/value';
import { valueStatus, withTime } from './status';
import { statusOfValues } from './status-words';

/** The ages at which a value's status gains its time, and then its date. */
const SHOW_TIME_MS = 5000;
const SHOW_DATE_MS = 12 * 60 * 60 * 1000;

const twoDigits = (number: number) => String(number).padStart(2, '0');

export function formatTime(at: Date, withDate: boolean): string {
  const time = [at.getHours(), at.getMinutes()].map(twoDigits).join(':');
  const date = [at.getFullYear(), at.getMonth() + 1, at.getDate()].map(twoDigits).join('-');
  return withDate ? `${time} (${date})` : time;
}

/** The values of a node's last command. Nothing keeps them current, so their status soon says when they held. */
export class LastValues {
  private catalogue: Catalogue | undefined;
  private values: ReadonlyMap<string, Value> | undefined;
  private failures: readonly SscError[] = [];
  private confirmedAt = 0;
  private confirmedAtWallTime = 0;
  private timer: NodeJS.Timeout | undefined;

  /** `aged` is called when the status has to be computed again. */
  constructor(private readonly aged: () => void) {}

  set(
    lease: Lease,
    values: ReadonlyMap<string, Value> | undefined,
    failures: readonly SscError[] = [],
  ): void {
    this.catalogue = lease.catalogue;
    this.values = values;
    this.failures = failures;
    this.confirmedAt = performance.now();
    this.confirmedAtWallTime = Date.now();
  }

  clear(): void {
    this.values = undefined;
    clearTimeout(this.timer);
  }

  status(RED: NodeAPI): NodeStatus {
    const { catalogue, values, failures } = this;
    clearTimeout(this.timer);
    if (!catalogue || !values?.size) return valueStatus(undefined);
    const age = performance.now() - this.confirmedAt;
    const nextAge = [SHOW_TIME_MS, SHOW_DATE_MS].find((each) => age < each);
    if (nextAge !== undefined) this.timer = setTimeout(this.aged, nextAge - age);
    const all = [...failures.map(({ address }) => [address ?? '', undefined] as const), ...values];
    const status = statusOfValues(RED, catalogue, all);
    if (age < SHOW_TIME_MS) return status;
    return withTime(RED, status, formatTime(new Date(this.confirmedAtWallTime), age >= SHOW_DATE_MS));
  }
}
