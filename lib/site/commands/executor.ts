import type { Assignment, Lease, WriteOrigin, Written } from '../../client';
import { invalid, printable, SscError } from '../../protocol/errors';
import { SENTENCES } from '../../text';
import type { Scope } from '../config/scope';
import type { DeviceRegistry } from '../devices/registry';
import type { DeviceSupervisor } from '../devices/supervisor';
import { nameOf, type Device } from '../model/device';
import type { MuteResult, Selection } from '../model/entities';
import type { SiteModel } from '../model/model';
import type { Holder } from '../mute/holds';
import { muteReport, type MuteReport } from '../mute/report';
import type { TransmitterTracker } from '../transmitters/tracker';
import type { Action, Command, ResultOf, Target } from './command';
import {
  checkReplacement,
  deviceNamed,
  forgetDevice,
  identifyWrites,
  transmitterNamed,
} from './device-commands';
import type { MuteCommands } from './mute-commands';
import { acknowledge, pause } from './team-commands';
import { isTimely, TOO_LATE } from './unmute-rules';

/** Whose command it is. */
export interface Caller {
  readonly scope: Scope;
  /** Set for a node that can hold. */
  readonly holder?: Holder | undefined;
  /** The leases of its writes that are under way. Releasing them cancels what has not been sent. */
  readonly leases?: Set<Lease>;
}

/** These may make a microphone live or louder, so they are refused when they come late. */
const MUST_BE_TIMELY: readonly Action[] = ['unmute', 'toggle', 'write'];

/** Enough for every channel of a full site at once. Without a limit, a flood of commands would exhaust the memory. */
const MAX_WAITING_COMMANDS = 20_000;
const NEVER_BUSY: readonly Action[] = ['hold', 'release'];

/** The one way to act on a site. It checks a command's scope and age, and passes on who asked. */
export class CommandExecutor {
  private waiting = 0;

  constructor(
    private readonly model: SiteModel,
    private readonly registry: DeviceRegistry,
    private readonly supervisor: DeviceSupervisor,
    private readonly transmitters: TransmitterTracker,
    private readonly mutes: MuteCommands,
  ) {}

  /** Starts the command before it returns. Rejects with an `SscError`, which is `TOO_LATE` for a late one. */
  async execute<A extends Action>(command: Command<A>, caller: Caller): Promise<ResultOf<A>> {
    if (MUST_BE_TIMELY.includes(command.action) && !isTimely(this.model, command.issuedAt)) throw TOO_LATE;
    if (this.waiting >= MAX_WAITING_COMMANDS && !NEVER_BUSY.includes(command.action))
      throw new SscError('SSC_BUSY', `${MAX_WAITING_COMMANDS} commands already wait for the site's devices.`);
    this.supervisor.hurry();
    const result = this.start(command as Command, caller);
    // A node in a subflow can outlive its site, and must not wait for answers that cannot come.
    if (!this.supervisor.running) this.mutes.abort();
    this.waiting++;
    try {
      return await result;
    } finally {
      this.waiting--;
    }
  }

  private start(command: Command, caller: Caller): Promise<ResultOf<Action>> | undefined {
    const { model, registry, mutes } = this;
    const { scope, holder } = caller;
    const origin = { by: command.by, issuedAt: command.issuedAt };
    const named = (name: string) => deviceNamed(registry, scope, name);
    switch (command.action) {
      case 'mute':
      case 'unmute':
        return this.reported((done) =>
          mutes.set(scope, this.select(command.target), command.action === 'mute', origin, done),
        );
      case 'toggle':
        return this.reported((done) => mutes.toggle(scope, this.select(command.target), origin, done));
      case 'hold':
        if (!holder) throw invalid('Only a mute node that is used as an alarm can hold.');
        return this.reported((done) => mutes.hold(holder, this.select(command.target), origin, done), holder);
      case 'release': {
        const hold = command.hold === undefined ? holder : model.holds.get(command.hold);
        if (!hold) throw invalid('That hold has already ended.');
        return this.reported((done) => mutes.release(hold, this.select(command.target), origin, done), hold);
      }
      case 'identify': {
        const device = named(command.target.device);
        const written = this.write(device, () => identifyWrites(device, command.target.unit), origin, caller);
        return written.then(() => undefined);
      }
      case 'write':
        return this.write(named(command.target.device), () => command.assignments, origin, caller);
      case 'forget':
        if ('device' in command.target) forgetDevice(registry, named(command.target.device));
        else this.transmitters.forget(transmitterNamed(model, scope, command.target.ipei));
        return undefined;
      case 'replace':
        checkReplacement(named(command.target.device), named(command.successor));
        registry.replace(named(command.target.device), named(command.successor));
        return undefined;
      case 'acknowledge':
      case 'unacknowledge':
        acknowledge(model, scope, command);
        return undefined;
      case 'pause':
      case 'resume':
        pause(model, scope, command);
        return undefined;
    }
  }

  private select({ room = null, device = null, channel = null }: Target): Selection {
    return { room, device: device === null ? null : (this.registry.find(device)?.key ?? device), channel };
  }

  private reported(
    start: (done: (result: MuteResult) => void) => void,
    holder?: Holder,
  ): Promise<MuteReport> {
    const trustStandby = holder?.settings.trustStandby ?? false;
    return new Promise((resolve) => {
      start((result) => resolve(muteReport(result, SENTENCES[this.model.options.language], trustStandby)));
    });
  }

  private write(
    device: Device,
    assignments: () => readonly Assignment[],
    origin: WriteOrigin,
    { leases }: Caller,
  ): Promise<Written> {
    if (device.monitoring === 'off')
      throw new SscError(
        'SSC_TIMEOUT',
        `${printable(nameOf(device))} has not answered, or the site is not in use.`,
      );
    const writes = assignments();
    const lease = this.supervisor.acquire(device);
    leases?.add(lease);
    return new Promise((resolve, reject) => {
      const finish: Parameters<Lease['write']>[2] = (result) => {
        void lease.release().then(() => leases?.delete(lease));
        if (result.error) reject(result.error);
        else if (result.value.failures[0]) reject(result.value.failures[0]);
        else resolve(result.value);
      };
      lease.write(writes, false, finish, origin);
    });
  }
}
