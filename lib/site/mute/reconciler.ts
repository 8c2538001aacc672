import type { Actor, Lease, WriteOrigin } from '../../client';
import { SscError } from '../../protocol/errors';
import { isTemporary } from '../../protocol/status';
import { asBoolean } from '../../watch/unit';
import { observeLink, observeMute } from '../devices/observations';
import type { DeviceSupervisor } from '../devices/supervisor';
import { holdsOn, isHeld, isLinked, type Channel, type Device, type MuteCommand } from '../model/device';
import type { SiteModel } from '../model/model';
import { awaitsLink, finishCommand, isLiveForGood, nextStep, startCommand } from './desired-state';
import { silenceOf } from './evaluation';

/** Why the command for each channel was not confirmed, if it was not. */
export type Outcomes = ReadonlyMap<Channel, SscError | undefined>;

/** What is under way on one receiver. */
interface Activity {
  /** The channels whose state before a hold is being read, and those who wait for that. */
  readonly beingRead: Set<Channel>;
  readonly afterReading: (() => void)[];
  /** Those who wait for the latest mute of a hold, until it is answered. */
  afterHoldMute: (() => void)[] | undefined;
  verifying: boolean;
  timer: NodeJS.Timeout | undefined;
}

const VERIFY_AGAIN_MS = 500;
const ECHOED = new SscError(
  'SSC_NOT_APPLIED',
  'The receiver accepted the mute, but a read shows it live. Check its mute mode, and look for another controller.',
);

const statusOf = ({ code }: SscError) => Number(code.slice('SSC_'.length));
const isRefusal = (failure: SscError) => failure.code === 'SSC_NOT_APPLIED' || statusOf(failure) > 0;
const addressFor = ({ device, number }: Channel, name: 'mute' | 'linked') =>
  device.catalogue.control(name, number)?.address ?? '';
const isHoldMuteUnanswered = ({ command }: Channel) =>
  command?.state === 'unanswered' && command.origin.urgent;

/** The only part of a site that writes mutes. It brings each channel to its desired state, and keeps it there. */
export class MuteReconciler {
  private readonly activities = new Map<Device, Activity>();
  private readonly origins = new WeakSet<WriteOrigin>();

  constructor(
    private readonly model: SiteModel,
    private readonly connections: Pick<DeviceSupervisor, 'leaseOf'>,
  ) {
    model.on('readings-changed', (device) => this.reconcile(device));
    model.on('device-removed', (device) => {
      clearTimeout(this.activities.get(device)?.timer);
      this.activities.delete(device);
    });
  }

  /** Whether a write comes from here, and not from a node that writes to the device directly. */
  isOwn(origin: WriteOrigin): boolean {
    return this.origins.has(origin);
  }

  /** Mutes or unmutes channels of one receiver. A hold's mute joins one that is still unanswered. */
  write(
    device: Device,
    channels: readonly Channel[],
    muted: boolean,
    origin: WriteOrigin,
    done?: (outcomes: Outcomes) => void,
  ): void {
    const lease = this.connections.leaseOf(device);
    if (!lease) {
      done?.(new Map(channels.map((channel) => [channel, silenceOf(device)])));
      return;
    }
    const activity = this.activityOf(device);
    const now = performance.now();
    const joins = origin.urgent && activity.afterHoldMute;
    const unsent = joins ? channels.filter((channel) => !isHoldMuteUnanswered(channel)) : channels;
    if (origin.urgent) this.readStateBeforeHold(lease, activity, channels);
    for (const channel of unsent) startCommand(channel, muted, origin, now);
    const commands = channels.map(({ command }) => command);
    const report = () =>
      done?.(new Map(channels.map((channel, index) => [channel, commands[index]?.failure])));
    if (unsent.length === 0) {
      if (done) activity.afterHoldMute?.push(report);
      return;
    }
    const waiters = [report];
    const sent = new Map(unsent.map((channel) => [channel, channel.command as MuteCommand]));
    if (origin.urgent) activity.afterHoldMute = waiters;
    this.origins.add(origin);
    const addresses = unsent.map((channel) => addressFor(channel, 'mute'));
    lease.writeMutes(addresses, muted, origin, (result) => {
      const failureAt = (channel: Channel) =>
        result.error ?? result.value.failures.find(({ address }) => address === addressFor(channel, 'mute'));
      this.answered(device, sent, failureAt, () => {
        if (activity.afterHoldMute === waiters) activity.afterHoldMute = undefined;
        this.reconcile(device);
        for (const waiter of waiters) waiter();
      });
    });
  }

  /** Takes the end of a write that another node has made. An unmute of that kind never waits for a link. */
  otherWriteEnded(channel: Channel, command: MuteCommand, confirmed: boolean, failure?: SscError): void {
    const { device } = channel;
    if (command.muted)
      this.answered(
        device,
        new Map([[channel, command]]),
        () => (confirmed ? undefined : (failure ?? ECHOED)),
        () => this.reconcile(device),
      );
    else {
      command.state = 'finished';
      this.reconcile(device);
    }
  }

  /** Calls back when no state before a hold is being read on the receiver. */
  afterReading(device: Device, callback: () => void): void {
    const activity = this.activities.get(device);
    if (activity && activity.beingRead.size > 0) activity.afterReading.push(callback);
    else callback();
  }

  /** No unmute outlives a deploy. A mute that waits for a link does. */
  dropWaitingUnmutes(): void {
    for (const device of this.model.devices.values()) {
      for (const { command } of device.channels) {
        if (!awaitsLink(command) || command.muted) continue;
        command.state = 'finished';
        this.model.markDevice(device);
      }
    }
  }

  /** Does whatever the present state of a receiver's channels calls for. */
  reconcile(device: Device): void {
    const { model } = this;
    const isIdle = ({ held, leftMuted, command }: Channel) => !held && !leftMuted && !command;
    if (device.channels.every(isIdle)) return;
    model.markDevice(device);
    const lease = this.connections.leaseOf(device);
    if (!lease) return;
    const activity = this.activityOf(device);
    const now = performance.now();
    const forHolds: Channel[] = [];
    const doubted: Channel[] = [];
    let lookAt = Infinity;
    for (const channel of device.channels) {
      const { command, mute } = channel;
      if (channel.echoDoubted && mute.current && mute.value && command?.state !== 'unanswered') {
        doubted.push(channel);
        continue;
      }
      const step = nextStep(channel, now);
      if (step && 'lookAt' in step) lookAt = Math.min(lookAt, step.lookAt);
      else if (step && isHeld(channel)) forHolds.push(channel);
      else if (step && command)
        this.write(device, [channel], step.write, { by: command.origin.by, issuedAt: now });
      else if (channel.leftMuted && !isHeld(channel) && isLiveForGood(channel)) {
        channel.leftMuted = null;
        model.saveSoon();
      }
    }
    this.lookAgain(device, lookAt - now);
    if (doubted.length > 0) this.verify(lease, activity, doubted);
    if (forHolds[0])
      this.write(device, forHolds, true, { by: this.holderOf(forHolds[0]), issuedAt: now, urgent: true });
  }

  /** The site's connections have closed, so nothing more is due. */
  stop(): void {
    for (const { timer } of this.activities.values()) clearTimeout(timer);
    this.activities.clear();
  }

  private activityOf(device: Device): Activity {
    let activity = this.activities.get(device);
    if (!activity) {
      activity = {
        beingRead: new Set(),
        afterReading: [],
        afterHoldMute: undefined,
        verifying: false,
        timer: undefined,
      };
      this.activities.set(device, activity);
    }
    return activity;
  }

  private holderOf(channel: Channel): Actor {
    return {
      source: 'node',
      name: this.model.holds.get(holdsOn(channel)[0] ?? '')?.name ?? null,
      client: null,
    };
  }

  private lookAgain(device: Device, ms: number): void {
    const activity = this.activityOf(device);
    clearTimeout(activity.timer);
    activity.timer = ms === Infinity ? undefined : setTimeout(() => this.reconcile(device), Math.ceil(ms));
  }

  private answered(
    device: Device,
    commands: ReadonlyMap<Channel, MuteCommand>,
    failureAt: (channel: Channel) => SscError | undefined,
    done: () => void,
  ): void {
    const { model } = this;
    const doubtful: Channel[] = [];
    const linkedAtAnswer = new Set<Channel>();
    for (const [channel, { muted }] of commands) {
      const failure = failureAt(channel);
      if (isLinked(channel)) linkedAtAnswer.add(channel);
      // While the monitor is catching up, our own requests are the only source of readings.
      if (device.monitoring === 'catching-up' && !failure) observeMute(model, channel, muted);
      // The link is read again after a refusal: a cached "unlinked" must not count as muted.
      const needsRead = failure
        ? isRefusal(failure)
        : muted
          ? channel.echoDoubted
          : isLinked(channel) !== true;
      if (needsRead) doubtful.push(channel);
    }
    this.readBack(device, doubtful, (readings) => {
      for (const [channel, command] of commands) {
        const read = readings.get(channel);
        const failure =
          failureAt(channel) ?? (command.muted && read && !read.muted ? (read.failure ?? ECHOED) : undefined);
        const found = read ?? { muted: null, linked: failure ? null : isLinked(channel) };
        command.linkDisputed = found.linked === false && isLinked(channel) === true;
        finishCommand(command, failure, found, command.muted || command.origin.issuedAt >= model.deployedAt);
        if (command.muted) this.noteMuteOutcome(channel, command, linkedAtAnswer.has(channel));
      }
      done();
    });
  }

  private noteMuteOutcome(channel: Channel, command: MuteCommand, wasLinked: boolean): void {
    const { failure } = command;
    // A deploy has cut this mute off. It is sent again when the site reconnects, so its outcome is still open.
    if (failure?.code === 'SSC_CLOSED' && isHeld(channel)) command.failure = undefined;
    const refused = failure && isRefusal(failure) && !isTemporary({ code: statusOf(failure) });
    if (wasLinked && refused) channel.muteFault ??= 'write';
    else if (wasLinked && !failure && channel.muteFault === 'write') channel.muteFault = null;
    if (awaitsLink(command)) this.model.saveSoon();
  }

  /** Has a read decide whether channels that are reported muted really are. */
  private verify(lease: Lease, activity: Activity, channels: readonly Channel[]): void {
    const [first] = channels;
    if (activity.verifying || !first || lease.state === 'offline') return;
    activity.verifying = true;
    this.readBack(first.device, channels, (readings) => {
      activity.verifying = false;
      for (const channel of channels)
        if (readings.get(channel)?.muted && channel.command?.muted) channel.command.failure = undefined;
      if (!this.activities.has(first.device)) return;
      if ([...readings.values()].every(({ muted }) => muted !== null)) this.reconcile(first.device);
      else this.lookAgain(first.device, VERIFY_AGAIN_MS);
    });
  }

  /** An urgent read keeps its order among a hold's writes, so it finds the state before the mute. */
  private readStateBeforeHold(lease: Lease, activity: Activity, toMute: readonly Channel[]): void {
    const { beingRead } = activity;
    const channels = toMute.filter((channel) => channel.held?.before === null && !beingRead.has(channel));
    if (channels.length === 0) return;
    for (const channel of channels) beingRead.add(channel);
    lease.readUrgently(
      channels.map((channel) => addressFor(channel, 'mute')),
      (result) => {
        const values = result.error ? undefined : result.value.values;
        for (const channel of channels) {
          if (channel.held) channel.held.before ??= asBoolean(values?.get(addressFor(channel, 'mute')));
          beingRead.delete(channel);
        }
        this.model.saveSoon();
        if (beingRead.size === 0) for (const callback of activity.afterReading.splice(0)) callback();
      },
    );
  }

  private readBack(
    device: Device,
    channels: readonly Channel[],
    done: (readings: ReadonlyMap<Channel, ReadBack>) => void,
  ): void {
    const lease = this.connections.leaseOf(device);
    if (!lease || channels.length === 0) {
      done(NOTHING_READ);
      return;
    }
    const addresses = new Set(
      channels.flatMap((channel) => [addressFor(channel, 'linked'), addressFor(channel, 'mute')]),
    );
    lease.readUrgently([...addresses], (result) => {
      const values = result.error ? undefined : result.value.values;
      const readings = new Map<Channel, ReadBack>();
      for (const channel of channels) {
        const address = addressFor(channel, 'mute');
        const muted = asBoolean(values?.get(address));
        const linked = device.catalogue.isLinked(values?.get(addressFor(channel, 'linked'))) ?? null;
        const failure = result.error ?? result.value.failures.find((each) => each.address === address);
        readings.set(channel, { muted, linked, failure });
        if (device.monitoring === 'catching-up' && values) observeLink(channel, linked);
        if (muted === null || device.monitoring === 'off') continue;
        if (device.monitoring === 'catching-up' || channel.echoDoubted)
          observeMute(this.model, channel, muted);
        if (muted) channel.echoDoubted = false;
      }
      done(readings);
    });
  }
}

interface ReadBack {
  readonly muted: boolean | null;
  readonly linked: boolean | null;
  /** Why the mute could not be read. */
  readonly failure: SscError | undefined;
}

const NOTHING_READ: ReadonlyMap<Channel, ReadBack> = new Map();
