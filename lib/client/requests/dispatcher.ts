import type { Catalogue } from '../../catalogue/types';
import type { Message } from '../../protocol/decode';
import { encodeRequest } from '../../protocol/encode';
import { IDENTITY } from '../../protocol/osc';
import { REQUEST_TIMEOUT } from '../../protocol/status';
import { DeadlineTimer } from './deadline-timer';
import { Batch } from './batch';
import type { AbortCode, Call } from './call';
import { PendingRequest, notificationXid } from './pending-request';
import type { AnyJob } from './job';
import { JobQueue } from './job-queue';
import { Matcher } from './matcher';
import { NetworkQuality } from './network-quality';
import { nextTry, type Overdue } from './next-try';
import { RequestLimits } from './request-limits';

/** A background request has no timeout, so its resends are spread over a time within these bounds. */
const BACKGROUND_PACE_MS = { least: 2600, most: 5000 };

export interface DispatcherHost {
  catalogue(): Catalogue;
  offline(): boolean;
  /** False if it could not be sent. */
  send(text: string): boolean;
  /** A request has been sent for the first time. */
  firstSent(pending: PendingRequest): void;
  /** A call has its outcome. Its job has not been resumed yet. */
  settled(call: Call, pending: PendingRequest): void;
  /** An answer is overdue. */
  overdue(): void;
}

/** Keeps one request in flight: sends it, resends it, and fails jobs when the device stays silent. */
export class Dispatcher {
  readonly network = new NetworkQuality();
  readonly limits = new RequestLimits();
  /** Least milliseconds between datagrams. */
  gap = 0;
  /** The longest timeout of any user. A long one means a slow device, so background requests wait longer too. */
  longestTimeout = 0;
  private readonly queue = new JobQueue();
  private readonly matcher = new Matcher(this.network, this.limits);
  private pending: PendingRequest | undefined;
  private notBefore = 0;
  private nextDeadline = Infinity;
  private readonly deadlineTimer = new DeadlineTimer(() => {
    this.proceed(() => this.handleOverdue());
    if (this.pending) this.deadlineTimer.fireBy(this.nextDeadline);
  });
  /**
   * How deeply `proceed` is nested. Jobs call back into flows, whose new jobs are sent only by the outermost call.
   */
  private depth = 0;

  constructor(private readonly host: DispatcherHost) {}

  get commands(): number {
    return this.queue.commands;
  }

  /** Whether the request in flight is a background read. */
  get isPolling(): boolean {
    return this.pending?.background === true && this.pending.batch.kind === 'read';
  }

  submit(job: AnyJob): void {
    job.step();
    if (job.finished) return;
    this.queue.add(job);
    const { pending } = this;
    if (!pending) {
      this.proceed();
      return;
    }
    // A request that has already been resent is retried or set aside at once if it delays an urgent one.
    if (pending.sends > 1 && this.delaysUrgent(pending)) pending.resendAt = job.arrivedAt;
    this.deadlineTimer.fireBy(Math.min(pending.resendAt, job.arrivedAt + job.options.timeout));
  }

  abort(code: AbortCode, which: (job: AnyJob) => boolean): void {
    this.proceed(() => {
      for (const job of this.queue.all()) if (which(job)) job.abort(code);
      this.queue.dropFinished();
      if (this.pending?.batch.jobs.every((job) => job.finished)) this.pending = undefined;
    });
  }

  /** Sends nothing new for a while. */
  pause(ms: number): void {
    this.notBefore = Math.max(this.notBefore, performance.now() + ms);
  }

  /** The socket is ready, so what could not be sent can go now. */
  opened(): void {
    if (this.pending?.sends === 0) this.transmit(this.pending, performance.now());
  }

  /** Gives the pending request that the message answered, if any. */
  receive(message: Message): PendingRequest | undefined {
    const { pending } = this;
    if (!pending) return undefined;
    const open = pending.batch.calls.filter((call) => !call.done);
    if (!this.matcher.match(pending, message, this.host.catalogue())) {
      this.deadlineTimer.fireBy(pending.resendAt);
      return undefined;
    }
    this.network.answered(performance.now() - pending.startedAt, pending.sends);
    this.proceed(() => this.complete(pending, open));
    return pending;
  }

  private complete(pending: PendingRequest, calls: readonly Call[]): void {
    this.pending = undefined;
    for (const call of calls) {
      if (!call.done) continue;
      this.limits.settled(call);
      this.host.settled(call, pending);
    }
    for (const job of pending.batch.jobs) {
      job.unansweredMs = 0;
      job.advance();
    }
  }

  /** Does some work, then sends the next request if the way is clear. */
  private proceed(work?: () => void): void {
    this.depth++;
    try {
      work?.();
      if (this.depth === 1 && !this.pending) this.sendNext();
    } finally {
      this.depth--;
    }
  }

  private sendNext(): void {
    this.deadlineTimer.stop();
    // Planning one job can finish it and add others, so look until something is sent or nothing is left.
    while (!this.pending && this.queue.size > 0) {
      const turn = this.queue.next();
      const batch = turn && Batch.pack(turn.jobs, this.limits, turn.awaited);
      if (!batch) continue;
      const now = performance.now();
      if (now < this.notBefore) {
        this.deadlineTimer.fireBy(this.notBefore);
        return;
      }
      this.pending = new PendingRequest(batch, turn.awaited !== undefined);
      this.transmit(this.pending, now);
    }
  }

  private transmit(pending: PendingRequest, now: number): void {
    if (this.send(pending.text, now)) {
      pending.lastSentAt = now;
      if (++pending.sends === 1) this.host.firstSent(pending);
      else this.network.expectLate(pending.xid, now);
    }
    pending.lastWasPing = false;
    this.scheduleResend(pending, now);
  }

  private send(text: string, now: number): boolean {
    const sent = this.host.send(text);
    this.network.sent(now);
    if (sent && this.gap > 0) this.pause(this.gap);
    return sent;
  }

  private scheduleResend(pending: PendingRequest, now: number): void {
    pending.interval = this.network.resendAfter(this.paceOf(pending), pending.interval);
    const waitsQuietly = pending.once && pending.sends > 0 && this.host.offline();
    pending.resendAt = waitsQuietly ? Infinity : Math.max(now + pending.interval, this.notBefore);
    this.deadlineTimer.fireBy(Math.min(pending.resendAt, now + pending.timeout));
  }

  /** The time over which a request's resends are spread. */
  private paceOf({ background, batch, timeout }: PendingRequest): number {
    const { least, most } = BACKGROUND_PACE_MS;
    return background || batch.calls[0]?.unhurried
      ? Math.min(Math.max(this.longestTimeout, least), most)
      : timeout;
  }

  private handleOverdue(): void {
    if (this.pending) this.host.overdue();
    const now = performance.now();
    this.expire(now);
    const { pending } = this;
    if (!pending) return;
    if (now >= Math.max(pending.resendAt, this.notBefore)) this.retry(pending, now);
    this.deadlineTimer.fireBy(Math.max(pending.resendAt, this.notBefore));
  }

  /** Fails the jobs that have met silence for their whole timeout. */
  private expire(now: number): void {
    const { pending, network } = this;
    const inFlight = new Set(pending?.batch.jobs);
    this.nextDeadline = Infinity;
    this.abort('SSC_TIMEOUT', (job) => {
      const askedAt = pending && inFlight.has(job) ? pending.startedAt - job.unansweredMs : Infinity;
      const since = Math.min(askedAt, network.silentSince);
      const deadline = Math.max(job.arrivedAt, since) + job.options.timeout;
      if (deadline > now) this.nextDeadline = Math.min(this.nextDeadline, deadline);
      return deadline <= now;
    });
  }

  private delaysUrgent({ lane, awaitedByWrite, once }: PendingRequest): boolean {
    // A request that gives way is sent again later, which must not happen to an action.
    if (this.queue.urgent > 0 && lane !== 'urgent' && !once) return true;
    if (lane === 'background') return this.queue.commands > 0;
    return lane === 'reads' && !awaitedByWrite && this.queue.writes > 0;
  }

  private factsOf(pending: PendingRequest, now: number): Overdue {
    const { behindAt, silentSince } = this.network;
    const { calls, kind } = pending.batch;
    const tries = Math.min(...calls.map((call) => call.unanswered)) + 1;
    const background = { tries, subscribes: kind === 'subscribe', othersWait: this.queue.size > 1 };
    // A ping takes a slow device's time, so none is sent for a lone command that can simply be resent.
    const needsPing =
      pending.background || pending.once || kind === 'schema' || this.queue.size > pending.batch.jobs.length;
    return {
      deviceIsBehind: behindAt > pending.lastSentAt && now - behindAt < pending.interval,
      delaysUrgent: this.delaysUrgent(pending),
      silenceMs: now - silentSince,
      mayPing: needsPing && !pending.lastWasPing && !this.host.offline(),
      spent: pending.once && pending.sends > 0,
      background: pending.background && pending.sends > 0 ? background : undefined,
    };
  }

  private retry(pending: PendingRequest, now: number): void {
    const { batch } = pending;
    const next = nextTry(this.factsOf(pending, now));
    if (pending.sends > 0) this.network.expectLate(pending.xid, pending.lastSentAt);
    switch (next) {
      case 'wait':
        this.scheduleResend(pending, now);
        break;
      case 'ping':
        this.send(encodeRequest([[IDENTITY.name, null]], notificationXid()), now);
        pending.lastWasPing = !pending.once;
        this.scheduleResend(pending, now);
        break;
      case 'give-way':
        for (const job of batch.jobs) job.unansweredMs += now - pending.startedAt;
        this.pending = undefined;
        break;
      case 'go-last':
        for (const call of batch.calls) call.unanswered++;
        this.queue.rotateBackground();
        this.pending = undefined;
        break;
      case 'give-up':
        if (batch.arguments.size > 1) this.limits.split(batch, batch.calls);
        else for (const call of batch.calls) call.refuse({ address: call.address, code: REQUEST_TIMEOUT });
        this.queue.rotateBackground();
        this.complete(pending, batch.calls);
        break;
      case 'resend':
        if (pending.sends > 0) for (const call of batch.calls) call.unanswered++;
        this.transmit(pending, now);
    }
  }
}
