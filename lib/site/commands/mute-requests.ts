import type { SscError } from '../../protocol/errors';
import type { Scope } from '../config/scope';
import { isHeld, type Channel, type Device } from '../model/device';
import type { MuteResult, Selection } from '../model/entities';
import type { SiteModel } from '../model/model';
import { isUncertain, isUnplaced, type Reached } from '../mute/evaluation';
import type { Outcomes } from '../mute/reconciler';

/** Answers that are further apart than this are not a stream, so a dead receiver holds back no other work. */
const STREAM_GAP_MS = 25;
/** A receiver that has not answered by then has missed a resend too. */
const STRAGGLER_MS = 500;

/** What one command is to do on its receivers, and how its result is judged. */
export interface MuteOrder {
  readonly scope: Scope;
  readonly selection: Selection;
  /** Set for the true of a hold. */
  readonly hold?: string;
  /** The channels of a receiver that it means. */
  channelsOf(device: Device): readonly Channel[];
  act(device: Device, channels: readonly Channel[], done: (outcomes: Outcomes) => void): void;
  evaluate(reached: Reached, outcomes: Outcomes, unplaced: readonly Device[]): MuteResult;
  done(result: MuteResult): void;
}

interface Request {
  readonly order: MuteOrder;
  readonly startedAt: number;
  readonly reached: Map<Device, readonly Channel[]>;
  readonly outcomes: Map<Channel, SscError | undefined>;
  unanswered: number;
}

/** Takes commands to their receivers, also to those that are only just being found, and waits for the answers. */
export class MuteRequests {
  private readonly unreported = new Set<Request>();
  /** Those of them that a device is still given if it is found or placed, oldest first. */
  private readonly open = new Set<Request>();
  /** Those that have all their answers, and wait for the verdict on a held channel. */
  private readonly undecided = new Set<Request>();
  private timer: NodeJS.Timeout | undefined;
  private unanswered = 0;
  private lastAnswerAt = -Infinity;

  constructor(
    private readonly model: SiteModel,
    /** The devices that a selection may mean. */
    private readonly candidates: (selection: Selection) => Iterable<Device>,
  ) {}

  /** Whether the answers to a command are streaming in, so that other work should wait. */
  get answering(): boolean {
    return this.unanswered > 0 && performance.now() - this.lastAnswerAt < STREAM_GAP_MS;
  }

  submit(order: MuteOrder): void {
    const startedAt = performance.now();
    const request: Request = {
      order,
      startedAt,
      reached: new Map(),
      outcomes: new Map(),
      unanswered: 0,
    };
    this.unreported.add(request);
    this.open.add(request);
    for (const device of this.candidates(order.selection)) this.reach(request, device);
    this.lastAnswerAt = performance.now();
    this.closeDue();
  }

  offer(device: Device): void {
    for (const request of this.open) this.reach(request, device);
  }

  /** Reports the requests that have nothing more to wait for. */
  proceed(): void {
    for (const request of this.undecided) this.reportIfComplete(request, false);
    this.closeDue();
  }

  /**
   * Reports a hold's trues that wait only for stragglers, before its end makes the other channels live. Otherwise the
   * report would call those not muted.
   */
  reportOverdue(hold: string): void {
    for (const request of this.unreported) {
      const isOverdue = performance.now() - request.startedAt > STRAGGLER_MS && !this.open.has(request);
      if (isOverdue && request.order.hold === hold) this.reportIfComplete(request, true);
    }
  }

  /** Reports every request as it stands. */
  abort(): void {
    clearTimeout(this.timer);
    for (const request of this.unreported) this.reportIfComplete(request, true);
  }

  /** Later requests stay open behind one that waits, or a device that is found now would get that one alone. */
  private closeDue(): void {
    const { model } = this;
    clearTimeout(this.timer);
    if (!model.searched) return;
    for (const request of this.open) {
      const { scope, selection } = request.order;
      const timeLeft = request.startedAt + model.options.timeout - performance.now();
      const isAwaited = (device: Device) =>
        device.presence === 'connecting' && isUncertain(scope, selection, device);
      if (timeLeft > 0 && this.unplacedFor(request).some(isAwaited)) {
        this.timer = setTimeout(() => this.closeDue(), Math.ceil(timeLeft));
        return;
      }
      this.open.delete(request);
      this.reportIfComplete(request, false);
    }
  }

  private unplacedFor({ order, reached }: Request): Device[] {
    const unplaced: Device[] = [];
    for (const device of this.candidates(order.selection))
      if (isUnplaced(device) && !reached.has(device)) unplaced.push(device);
    return unplaced;
  }

  private reach(request: Request, device: Device): void {
    if (device.channels.length === 0 || request.reached.has(device)) return;
    const channels = request.order.channelsOf(device);
    if (channels.length === 0) return;
    request.reached.set(device, channels);
    request.unanswered++;
    this.unanswered++;
    request.order.act(device, channels, (outcomes) => {
      outcomes.forEach((failure, channel) => request.outcomes.set(channel, failure));
      request.unanswered--;
      this.unanswered--;
      this.lastAnswerAt = performance.now();
      if (!this.open.has(request)) this.reportIfComplete(request, false);
    });
  }

  private reportIfComplete(request: Request, regardless: boolean): void {
    if (request.unanswered > 0 && !regardless) return;
    if (!this.unreported.has(request)) return;
    const result = request.order.evaluate(request.reached, request.outcomes, this.unplacedFor(request));
    // The reconciler is seeing to a held channel, also after a deploy, so its verdict is worth waiting for.
    if (!regardless && result.pending.some(({ channel }) => channel && isHeld(channel))) {
      this.undecided.add(request);
      return;
    }
    for (const requests of [this.unreported, this.open, this.undecided]) requests.delete(request);
    result.unconfirmed.push(...result.pending.splice(0));
    result.ok = result.unconfirmed.length === 0;
    request.order.done(result);
  }
}
