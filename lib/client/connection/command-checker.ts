import { controlAt } from '../../catalogue';
import { governsMute } from '../../catalogue/addresses';
import { printable, SscError } from '../../protocol/errors';
import { explainStatus, type Status } from '../../protocol/status';
import type { Endpoint } from '../../protocol/endpoint';
import type { Device } from '../operations/device';
import { aborted, failureOf } from '../operations/failure';
import { MY_TURN, type Call, type Task } from '../requests/call';
import type { PendingRequest } from '../requests/pending-request';
import { Job, type AnyJob, type JobOptions, type Result } from '../requests/job';
import { announceWrite, objectionTo, writesAreGuarded } from '../write-guards';
import type { GuardedWrite, WriteOrigin } from '../write-guards';
import type { DeviceAtAddress } from './device-at-address';

export interface Command {
  /**
   * The serial of the only device that may receive the command. If undefined, it goes to whichever is at the
   * address.
   */
  readonly serial: string | undefined;
  /** The address to name in an error. */
  readonly address: string | undefined;
  /** One of its writes has been sent, so the command cannot be restarted at another address. */
  wrote: boolean;
  readonly origin?: WriteOrigin | undefined;
  /** Its writes that have passed the guards. */
  accepted?: Map<Call, GuardedWrite>;
}

const isOpenWrite = (call: Call) => call.kind === 'write' && !call.done;
const isUnmute = (call: Call) =>
  isOpenWrite(call) && call.argument !== true && controlAt(call.address)?.name === 'mute';

/** Besides an unmute, that is a change of the mute mode or switch. */
const mayEndMute = (call: Call) => isOpenWrite(call) && call.argument !== true && governsMute(call.address);

export function wrongDevice({ serial = '', address, wrote }: Command): SscError {
  const outcome = wrote ? 'The write was broken off, and may or may not have arrived' : 'Nothing was sent';
  const text = `The unit with the serial ${printable(serial)} is not at its last address, and no new one is known. ${outcome}. Check that it is on, or whether it was replaced.`;
  return new SscError('SSC_WRONG_DEVICE', text, address);
}

/**
 * Sends a command only to the device that it is meant for, and a write only if the guards allow it. While the
 * identity is confirmed, that needs no extra datagram. Otherwise the identity is read at the command's turn.
 * Unmuting the wrong room does the most harm, so an unmute checks the serial first.
 */
export class CommandChecker {
  private readonly commands = new Map<AnyJob, Command>();

  constructor(
    private readonly device: Device & { readonly endpoint: Endpoint },
    private readonly deviceAtAddress: DeviceAtAddress,
    private readonly presence: { readonly refusal: Status | undefined },
  ) {}

  job<T>(task: Task<T>, command: Command, options: JobOptions, finish: (result: Result<T>) => void): AnyJob {
    const job: AnyJob = new Job(this.withChecks(task, command), options, (result) => {
      this.commands.delete(job);
      command.accepted?.forEach((write, call) => {
        if (call.value === write.value) announceWrite(write, 'confirmed');
        else announceWrite(write, 'unconfirmed', failureOf(this.device, call) ?? result.error);
      });
      finish(result);
    });
    this.commands.set(job, command);
    return job;
  }

  /** A request has been sent for the first time. */
  firstSent({ batch }: PendingRequest): void {
    if (batch.kind !== 'write') return;
    for (const job of batch.jobs) {
      const command = this.commands.get(job);
      if (command) command.wrote = true;
    }
  }

  /** Whether the job is for a unit that is known not to be here. */
  isMisdirected(job: AnyJob): boolean {
    const serial = this.commands.get(job)?.serial;
    return serial !== undefined && this.deviceAtAddress.excludes(serial);
  }

  /**
   * Another device may answer at the address after an outage, so a write for a serial fails when the outage begins.
   */
  mustNotResend(job: AnyJob): boolean {
    const command = this.commands.get(job);
    return command?.wrote === true && command.serial !== undefined;
  }

  /** Makes waiting commands pass the checks again at their turn, since the identity or a guard's answer may differ. */
  recheck(): void {
    for (const [job, { serial }] of this.commands) {
      if (serial !== undefined || writesAreGuarded()) job.calls = MY_TURN;
    }
  }

  private *withChecks<T>(task: Task<T>, command: Command): Task<T> {
    // What an address means depends on the model, so the unit is checked before the task plans anything.
    const named = command.serial !== undefined;
    if (named && !this.isSure(command)) yield* this.confirm(command);
    for (let next = task.next(); ; next = task.next()) {
      if (next.done) return next.value;
      const calls = next.value;
      do {
        const guarded = !command.origin?.urgent && writesAreGuarded() && calls.some(isOpenWrite);
        const unmutes = calls.some(isUnmute);
        // A hold may begin while an unmute is queued, so the guards are asked just before it is sent.
        if (guarded && calls.some(mayEndMute)) yield MY_TURN;
        if ((named || guarded) && !this.isSure(command)) yield* this.confirm(command);
        if (named && unmutes) yield* this.checkSerial(command);
        if (guarded) this.askGuards(calls, command);
        yield calls;
      } while (calls.some((call) => !call.done));
      this.checkUnit(command);
    }
  }

  /** Whether the identity of the device at the address is confirmed. Throws if it is the wrong device. */
  private isSure(command: Command): boolean {
    this.checkUnit(command);
    return this.deviceAtAddress.confirmed;
  }

  /** Throws if a guard objects to any of the writes, so that none of them is sent. */
  private askGuards(calls: readonly Call[], command: Command): void {
    const { endpoint } = this.device;
    const { serial } = this.deviceAtAddress;
    const { origin } = command;
    const writes = new Map<Call, GuardedWrite>();
    let firstObjection: SscError | undefined;
    for (const call of calls) {
      if (!isOpenWrite(call)) continue;
      const write = { endpoint, serial, address: call.address, value: call.argument, origin };
      const objection = objectionTo(write);
      if (objection) announceWrite(write, 'refused');
      firstObjection ??= objection;
      writes.set(call, write);
    }
    if (firstObjection) throw firstObjection;
    const accepted = (command.accepted ??= new Map<Call, GuardedWrite>());
    writes.forEach((write, call) => {
      if (!accepted.has(call)) announceWrite(write, 'accepted');
      accepted.set(call, write);
    });
  }

  private *confirm(command: Command): Task<void> {
    const { device, deviceAtAddress, presence } = this;
    const address = command.address ?? '/';
    yield MY_TURN;
    while (!deviceAtAddress.confirmed) {
      this.checkUnit(command);
      const abort = yield* device.identify();
      this.checkUnit(command);
      if (abort) throw aborted(device, abort, address, command.wrote);
      if (presence.refusal) {
        const text = `It does not say which unit it is: ${explainStatus(presence.refusal)}`;
        throw new SscError(`SSC_${presence.refusal.code}`, text, address);
      }
    }
    this.checkUnit(command);
  }

  private *checkSerial(command: Command): Task<void> {
    yield MY_TURN;
    const call = this.deviceAtAddress.serialCheck();
    while (call && !call.done) yield [call];
    yield* this.confirm(command);
    const failure = call && failureOf(this.device, call);
    if (failure)
      throw new SscError(
        failure.code,
        `Nothing was sent, because the unit did not confirm its serial. ${failure.message}`,
        command.address,
      );
  }

  private checkUnit(command: Command): void {
    if (command.serial !== undefined && this.deviceAtAddress.excludes(command.serial))
      throw wrongDevice(command);
  }
}
