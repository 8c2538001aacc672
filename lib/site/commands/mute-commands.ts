import type { WriteOrigin } from '../../client';
import { SscError } from '../../protocol/errors';
import type { Scope } from '../config/scope';
import type { DeviceRegistry } from '../devices/registry';
import { holdsOn, isHeld, type Channel, type Device } from '../model/device';
import type { Hold, MuteResult, Selection } from '../model/entities';
import type { SiteModel } from '../model/model';
import { isOwedBy, mutedOnPurpose } from '../mute/channel-holds';
import { channelsIn, maySelect, selects, selectsHeld } from '../mute/claims';
import { expectedMute } from '../mute/desired-state';
import {
  evaluateHolds,
  evaluateMute,
  judgeMute,
  NO_RECEIVER,
  silenceOf,
  tally,
  type MuteTarget,
} from '../mute/evaluation';
import type { Holder, HoldRegistry } from '../mute/holds';
import type { MuteReconciler, Outcomes } from '../mute/reconciler';
import { MuteRequests, type MuteOrder } from './mute-requests';
import { heldError, isTimely, TOO_LATE } from './unmute-rules';

type Done = (result: MuteResult) => void;

interface Toggle {
  readonly scope: Scope;
  readonly selection: Selection;
  readonly origin: WriteOrigin;
  readonly done: Done;
  readonly timer: NodeJS.Timeout;
}

const UNKNOWN_BEFORE = new SscError(
  'SSC_NOT_APPLIED',
  'It could not be read before the hold, so it stays muted. Unmute it if it should be live.',
);

/** What mute, unmute, toggle, hold and release each mean for the channels of their target. */
export class MuteCommands {
  readonly requests: MuteRequests;
  /** How many trues of each hold have yet to be reported. */
  private readonly unreported = new Map<string, number>();
  /** A toggle that came while its receivers were still being contacted. */
  private toggling: Toggle | undefined;

  constructor(
    private readonly model: SiteModel,
    private readonly registry: Pick<DeviceRegistry, 'resolve'>,
    private readonly holds: HoldRegistry,
    private readonly reconciler: MuteReconciler,
  ) {
    this.requests = new MuteRequests(model, (selection) => this.candidates(selection));
    model.on('device-placed', (device) => {
      // Commands go first, so that the reconciler finds their writes under way and adds none of its own.
      this.requests.offer(device);
      holds.enforce(device);
    });
  }

  /** Evaluates every hold. Gives those whose `ok` differs from their last report, which must be reported again. */
  reviewHolds(now: number): { hold: Hold; result: MuteResult }[] {
    const changed = [];
    for (const [hold, result] of evaluateHolds(this.model, now)) {
      hold.result = result;
      if (result.ok === null || result.ok === hold.reportedOk || this.unreported.has(hold.id)) continue;
      hold.reportedOk = result.ok;
      this.model.saveSoon();
      changed.push({ hold, result });
    }
    return changed;
  }

  /** Carries on with whatever has waited for devices or for the search. */
  proceed(): void {
    const { toggling, model } = this;
    const isAwaited = (device: Device) =>
      toggling && device.presence === 'connecting' && maySelect(toggling.scope, toggling.selection, device);
    if (toggling && model.searched && ![...model.devices.values()].some(isAwaited)) this.decideToggle();
    this.requests.proceed();
  }

  /** Reports every command as it stands, because the site has no connections to wait for. */
  abort(): void {
    this.decideToggle();
    this.requests.abort();
  }

  set(scope: Scope, selection: Selection, muted: boolean, origin: WriteOrigin, done: Done): void {
    this.decideToggle();
    this.requests.submit({
      scope,
      selection,
      channelsOf: (device) => (selects(scope, selection, device) ? channelsIn(selection, device) : []),
      act: (device, channels, answered) => this.actOnce(device, channels, muted, origin, answered),
      evaluate: this.evaluator({ muted, scope, selections: [selection], trustStandby: false }),
      done,
    });
  }

  toggle(scope: Scope, selection: Selection, origin: WriteOrigin, done: Done): void {
    this.decideToggle();
    const timer = setTimeout(() => this.decideToggle(), this.model.options.timeout / 2);
    this.toggling = { scope, selection, origin, done, timer };
    this.proceed();
  }

  /** Carries out a waiting toggle now. It unmutes only if all channels that answer are known to be muted. */
  decideToggle(): void {
    if (!this.toggling) return;
    const { scope, selection, origin, done, timer } = this.toggling;
    this.toggling = undefined;
    clearTimeout(timer);
    const channels = [...this.candidates(selection)]
      .filter((device) => device.presence !== 'offline' && selects(scope, selection, device))
      .flatMap((device) => channelsIn(selection, device));
    const unmutes =
      channels.length > 0 && channels.every(expectedMute) && isTimely(this.model, origin.issuedAt);
    this.set(scope, selection, !unmutes, origin, done);
  }

  hold(holder: Holder, selection: Selection, { by, issuedAt }: WriteOrigin, done: Done): void {
    const { id, scope, settings } = holder;
    const { model, unreported } = this;
    const origin = { by, issuedAt, urgent: true };
    this.decideToggle();
    const hold = this.holds.begin(holder, selection);
    model.dirty.causes.set(id, { late: false, by });
    unreported.set(id, (unreported.get(id) ?? 0) + 1);
    this.requests.submit({
      scope,
      selection,
      hold: id,
      channelsOf: (device) => {
        if (selects(scope, selection, device)) this.holds.assign(device);
        return device.channels.filter(
          (each) => holdsOn(each).includes(id) && selectsHeld(scope, selection, each),
        );
      },
      act: (device, channels, answered) => this.reconciler.write(device, channels, true, origin, answered),
      evaluate: this.evaluator({
        muted: true,
        scope,
        selections: [selection],
        trustStandby: settings.trustStandby,
      }),
      done: (result) => {
        const others = (unreported.get(id) ?? 1) - 1;
        if (others > 0) unreported.set(id, others);
        else unreported.delete(id);
        // A report on one claim does not make good another that has failed.
        hold.reportedOk = result.ok === true && (hold.claims.length === 1 || hold.reportedOk !== false);
        model.markHolds();
        model.saveSoon();
        done(result);
      },
    });
  }

  /** Ends a hold on a selection. Only a timely command unmutes what was live before. */
  release(
    { id, scope }: Pick<Holder, 'id' | 'scope'>,
    selection: Selection,
    origin: WriteOrigin,
    done: Done,
  ): void {
    const { model } = this;
    this.decideToggle();
    this.requests.reportOverdue(id);
    const released = new Set(this.holds.end(id, selection));
    const releasedAt = performance.now();
    const leftMuted: Channel[] = [];
    model.dirty.causes.set(id, { late: false, by: origin.by });
    this.requests.submit({
      scope,
      selection,
      channelsOf: (device) =>
        selects(scope, selection, device)
          ? channelsIn(selection, device)
          : device.channels.filter((each) => released.has(each)),
      act: (device, channels, answered) => this.restore(id, device, channels, origin, leftMuted, answered),
      // A receiver that the hold never reached has nothing to restore, so only what was acted on is judged.
      evaluate: (reached, outcomes) => {
        const acted = Array.from(
          reached,
          ([device, channels]) => [device, channels.filter((each) => outcomes.has(each))] as const,
        );
        const result = tally(
          { muted: false, trustStandby: false },
          new Map(acted),
          (each) => outcomes.get(each) ?? 'confirmed',
        );
        if (reached.size === 0)
          result.unconfirmed.push({
            device: null,
            channel: null,
            room: selection.room,
            failure: NO_RECEIVER,
          });
        return { ...result, leftMuted };
      },
      done: (result) => {
        const hold = model.holds.get(id);
        // A later true has overtaken this report, so the hold is reported again and has the last word.
        if (hold?.claims.some(({ since }) => since > releasedAt)) {
          hold.reportedOk = null;
          model.markHolds();
        }
        done(result);
      },
    });
  }

  /** A command for one serial need not look at thousands of other devices. */
  private candidates({ device: name }: Selection): Iterable<Device> {
    const { devices } = this.model;
    const device = name === null ? undefined : devices.get(name);
    if (!device || device.serial === null) return devices.values();
    return new Set([device, this.registry.resolve(device.key) ?? device]);
  }

  /** A report can wait for seconds, so a mute is judged by how its channel is when the report is made. */
  private evaluator(target: MuteTarget): MuteOrder['evaluate'] {
    return (reached, outcomes, unplaced) => {
      const now = performance.now();
      return evaluateMute(this.model, target, reached, unplaced, (channel) => {
        if (!target.muted) return outcomes.get(channel) ?? (outcomes.has(channel) ? 'confirmed' : 'pending');
        const { command } = channel;
        return judgeMute(
          channel,
          isHeld(channel) && command?.muted ? command.failure : outcomes.get(channel),
          now,
        );
      });
    };
  }

  private actOnce(
    device: Device,
    channels: readonly Channel[],
    muted: boolean,
    origin: WriteOrigin,
    done: (outcomes: Outcomes) => void,
  ): void {
    const { model } = this;
    const refused = new Map<Channel, SscError | undefined>();
    for (const channel of channels) {
      const objection = muted ? undefined : heldError(model, channel);
      if (objection) refused.set(channel, objection);
      if (muted && mutedOnPurpose(channel)) model.saveAtOnce();
      else if (objection && channel.held) {
        channel.held.unmuteRefused = true;
        model.saveSoon();
      } else continue;
      model.markDevice(device);
    }
    const free = channels.filter((channel) => !refused.has(channel));
    if (free.length === 0) done(refused);
    else
      this.reconciler.write(device, free, muted, origin, (outcomes) =>
        done(new Map([...refused, ...outcomes])),
      );
  }

  private restore(
    id: string,
    device: Device,
    channels: readonly Channel[],
    origin: WriteOrigin,
    leftMuted: Channel[],
    done: (outcomes: Outcomes) => void,
  ): void {
    const { model, reconciler } = this;
    const timely = isTimely(model, origin.issuedAt);
    const heldStates = channels.map((channel) => (holdsOn(channel).includes(id) ? channel.held : null));
    this.holds.assign(device);
    reconciler.afterReading(device, () => {
      const reachable = device.monitoring !== 'off' && device.silence === null;
      const outcomes = new Map<Channel, SscError | undefined>();
      const due: Channel[] = [];
      channels.forEach((channel, index) => {
        const held = heldStates[index];
        if (isOwedBy(channel, id, performance.now()) && (timely || held)) {
          const obstacle = heldError(model, channel) ?? (timely ? undefined : TOO_LATE);
          if (obstacle || !reachable) outcomes.set(channel, obstacle ?? silenceOf(device));
          else due.push(channel);
        } else if (held?.restore && held.before === null && reachable && expectedMute(channel)) {
          outcomes.set(channel, UNKNOWN_BEFORE);
        } else if (held?.unmuteRefused && !isHeld(channel) && expectedMute(channel) !== false)
          leftMuted.push(channel);
      });
      if (due.length === 0) done(outcomes);
      else
        reconciler.write(device, due, false, origin, (written) => done(new Map([...outcomes, ...written])));
      reconciler.reconcile(device);
    });
  }
}
