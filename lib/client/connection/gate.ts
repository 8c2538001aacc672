import { printable, SscError } from '../../protocol/errors';
import { explainStatus, type Status } from '../../protocol/status';
import type { Value } from '../../protocol/value';
import type { Device } from '../operations/device';
import { aborted } from '../operations/failure';
import { MY_TURN, type Call, type Task } from '../requests/call';
import { Job, type AnyJob, type JobOptions, type Result } from '../requests/job';
import { writesAreGuarded } from '../write-guards';

export interface GateHost extends Device {
  /** Whether the unit has told who it is, with no cause for doubt since. */
  readonly confirmed: boolean;
  /** Why the unit did not tell who it is, though it answered. */
  readonly refusal: Status | undefined;
  /** Why this write must not be sent, if a guard forbids it. */
  objection(address: string, value: Value): SscError | undefined;
  /** Whether the address is known not to lead to this unit. */
  excludes(serial: string): boolean;
}

export interface Command {
  /** The only unit that may get it. Undefined means whichever is at the address. */
  readonly serial: string | undefined;
  /** The address to name in an error. */
  readonly address: string | undefined;
  /** A write of it has been sent, so it cannot start again elsewhere. */
  wrote: boolean;
}

const isOpenWrite = (call: Call) => call.kind === 'write' && !call.done;

export function wrongDevice({ serial = '', address, wrote }: Command): SscError {
  const outcome = wrote ? 'The write was broken off, and may or may not have arrived' : 'Nothing was sent';
  const text = `The unit with the serial ${printable(serial)} is not at its last address, and no new one is known. ${outcome}. Check that it is on, or whether it was replaced.`;
  return new SscError('SSC_WRONG_DEVICE', text, address);
}

/**
 * Lets a command through only to the unit that it is meant for, and a write only past the guards. While the
 * identity is confirmed that costs no datagram. Otherwise the command asks for it at its turn.
 */
export class Gate {
  private readonly commands = new Map<AnyJob, Command>();

  constructor(private readonly host: GateHost) {}

  job<T>(task: Task<T>, command: Command, options: JobOptions, finish: (result: Result<T>) => void): AnyJob {
    const job: AnyJob = new Job(this.escort(task, command), options, (result) => {
      this.commands.delete(job);
      finish(result);
    });
    this.commands.set(job, command);
    return job;
  }

  commandOf(job: AnyJob): Command | undefined {
    return this.commands.get(job);
  }

  /** The identity is in doubt, so waiting commands pass the gate again at their turn. */
  recheck(): void {
    for (const [job, { serial }] of this.commands) {
      if (serial !== undefined || writesAreGuarded()) job.calls = MY_TURN;
    }
  }

  private *escort<T>(task: Task<T>, command: Command): Task<T> {
    // What an address means depends on the model, so the unit is checked before the task plans anything.
    yield* this.admit(MY_TURN, command);
    for (let next = task.next(); ; next = task.next()) {
      if (next.done) return next.value;
      const calls = next.value;
      do {
        yield* this.admit(calls, command);
        yield calls;
      } while (calls.some((call) => !call.done));
      this.checkUnit(command);
    }
  }

  private *admit(calls: readonly Call[], command: Command): Task<void> {
    const guarded = writesAreGuarded() && calls.some(isOpenWrite);
    if (command.serial === undefined && !guarded) return;
    this.checkUnit(command);
    if (!this.host.confirmed) yield* this.confirm(command);
    if (!guarded) return;
    for (const { address, argument } of calls.filter(isOpenWrite)) {
      const objection = this.host.objection(address, argument);
      if (objection) throw objection;
    }
  }

  private *confirm(command: Command): Task<void> {
    const { host } = this;
    const address = command.address ?? '/';
    yield MY_TURN;
    while (!host.confirmed) {
      this.checkUnit(command);
      const abort = yield* host.identify();
      this.checkUnit(command);
      if (abort) throw aborted(host, abort, address, command.wrote);
      if (host.refusal) {
        const text = `It does not say which unit it is: ${explainStatus(host.refusal)}`;
        throw new SscError(`SSC_${host.refusal.code}`, text, address);
      }
    }
    this.checkUnit(command);
  }

  private checkUnit(command: Command): void {
    if (command.serial !== undefined && this.host.excludes(command.serial)) throw wrongDevice(command);
  }
}
