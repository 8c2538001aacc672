import type { Catalogue } from '../../catalogue/types';
import type { Message } from '../../protocol/decode';
import { encodeRequest } from '../../protocol/encode';
import { IDENTITY } from '../../protocol/osc';
import { REQUEST_TIMEOUT } from '../../protocol/status';
import { Alarm } from './alarm';
import { Batch } from './batch';
import type { AbortCode, Call } from './call';
import { Flight, notificationXid } from './flight';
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
  departed(flight: Flight): void;
  /** A call has its outcome. Its job has not been resumed yet. */
  settled(call: Call, flight: Flight): void;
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
  private flight: Flight | undefined;
  private notBefore = 0;
  private nextDeadline = Infinity;
  private readonly alarm = new Alarm(() => {
    this.proceed(() => this.chase());
    if (this.flight) this.alarm.ringBy(this.nextDeadline);
  });
  /** Jobs call back into flows, which may submit more. Those wait until we are done. */
  private depth = 0;

  constructor(private readonly host: DispatcherHost) {}

  get commands(): number {
    return this.queue.commands;
  }

  submit(job: AnyJob): void {
    job.step();
    if (job.finished) return;
    this.queue.add(job);
    const { flight } = this;
    if (!flight) {
      this.proceed();
      return;
    }
    // A request that has already needed a resend gets no more time when it holds up an urgent one.
    if (flight.sends > 1 && this.holdsUpUrgent(flight)) flight.resendAt = job.arrivedAt;
    this.alarm.ringBy(Math.min(flight.resendAt, job.arrivedAt + job.options.timeout));
  }

  abort(code: AbortCode, which: (job: AnyJob) => boolean): void {
    this.proceed(() => {
      for (const job of this.queue.all()) if (which(job)) job.abort(code);
      this.queue.dropFinished();
      if (this.flight?.batch.jobs.every((job) => job.finished)) this.flight = undefined;
    });
  }

  /** Sends nothing new for a while. */
  pause(ms: number): void {
    this.notBefore = Math.max(this.notBefore, performance.now() + ms);
  }

  /** The socket is ready, so what could not be sent can go now. */
  opened(): void {
    if (this.flight?.sends === 0) this.transmit(this.flight, performance.now());
  }

  /** Gives the flight that the message answered, if any. */
  receive(message: Message): Flight | undefined {
    const { flight } = this;
    if (!flight) return undefined;
    const open = flight.batch.calls.filter((call) => !call.done);
    if (!this.matcher.match(flight, message, this.host.catalogue())) {
      this.alarm.ringBy(flight.resendAt);
      return undefined;
    }
    this.network.answered(performance.now() - flight.startedAt, flight.sends);
    this.proceed(() => this.land(flight, open));
    return flight;
  }

  private land(flight: Flight, calls: readonly Call[]): void {
    this.flight = undefined;
    for (const call of calls) {
      if (!call.done) continue;
      this.limits.settled(call);
      this.host.settled(call, flight);
    }
    for (const job of flight.batch.jobs) {
      job.unansweredMs = 0;
      job.advance();
    }
  }

  /** Does some work, then sends the next request if the way is clear. */
  private proceed(work?: () => void): void {
    this.depth++;
    try {
      work?.();
      if (this.depth === 1 && !this.flight) this.launch();
    } finally {
      this.depth--;
    }
  }

  private launch(): void {
    this.alarm.stop();
    // Planning one job can finish it and add others, so look until something is sent or nothing is left.
    while (!this.flight && this.queue.size > 0) {
      const turn = this.queue.next();
      const batch = turn && Batch.pack(turn.jobs, this.limits, turn.awaited);
      if (!batch) continue;
      const now = performance.now();
      if (now < this.notBefore) {
        this.alarm.ringBy(this.notBefore);
        return;
      }
      this.flight = new Flight(batch, turn.awaited !== undefined);
      this.transmit(this.flight, now);
    }
  }

  private transmit(flight: Flight, now: number): void {
    if (this.send(flight.text, now)) {
      flight.lastSentAt = now;
      if (++flight.sends === 1) this.host.departed(flight);
      else this.network.expectLate(flight.xid, now);
    }
    flight.lastWasPing = false;
    this.scheduleResend(flight, now);
  }

  private send(text: string, now: number): boolean {
    const sent = this.host.send(text);
    this.network.sent(now);
    if (sent && this.gap > 0) this.pause(this.gap);
    return sent;
  }

  private scheduleResend(flight: Flight, now: number): void {
    flight.interval = this.network.resendAfter(this.paceOf(flight), flight.interval);
    const waitsQuietly = flight.once && flight.sends > 0 && this.host.offline();
    flight.resendAt = waitsQuietly ? Infinity : Math.max(now + flight.interval, this.notBefore);
    this.alarm.ringBy(Math.min(flight.resendAt, now + flight.timeout));
  }

  /** The time over which a request's resends are spread. */
  private paceOf({ background, batch, timeout }: Flight): number {
    const { least, most } = BACKGROUND_PACE_MS;
    return background || batch.calls[0]?.unhurried
      ? Math.min(Math.max(this.longestTimeout, least), most)
      : timeout;
  }

  private chase(): void {
    if (this.flight) this.host.overdue();
    const now = performance.now();
    this.expire(now);
    const { flight } = this;
    if (!flight) return;
    if (now >= Math.max(flight.resendAt, this.notBefore)) this.retry(flight, now);
    this.alarm.ringBy(Math.max(flight.resendAt, this.notBefore));
  }

  /** Fails the jobs that have met silence for their whole timeout. */
  private expire(now: number): void {
    const { flight, network } = this;
    const inFlight = new Set(flight?.batch.jobs);
    this.nextDeadline = Infinity;
    this.abort('SSC_TIMEOUT', (job) => {
      const askedAt = flight && inFlight.has(job) ? flight.startedAt - job.unansweredMs : Infinity;
      const since = Math.min(askedAt, network.silentSince);
      const deadline = Math.max(job.arrivedAt, since) + job.options.timeout;
      if (deadline > now) this.nextDeadline = Math.min(this.nextDeadline, deadline);
      return deadline <= now;
    });
  }

  private holdsUpUrgent({ lane, awaitedByWrite, once }: Flight): boolean {
    // A request that gives way is sent again later, which must not happen to an action.
    if (this.queue.urgent > 0 && lane !== 'urgent' && !once) return true;
    if (lane === 'background') return this.queue.commands > 0;
    return lane === 'reads' && !awaitedByWrite && this.queue.writes > 0;
  }

  private factsOf(flight: Flight, now: number): Overdue {
    const { behindAt, silentSince } = this.network;
    const { calls, kind } = flight.batch;
    const tries = Math.min(...calls.map((call) => call.unanswered)) + 1;
    const background = { tries, subscribes: kind === 'subscribe', othersWait: this.queue.size > 1 };
    // A ping costs a slow device time, so a command that waits by itself and can be resent goes without.
    const needsPing =
      flight.background || flight.once || kind === 'schema' || this.queue.size > flight.batch.jobs.length;
    return {
      deviceIsBehind: behindAt > flight.lastSentAt && now - behindAt < flight.interval,
      holdsUpUrgent: this.holdsUpUrgent(flight),
      silenceMs: now - silentSince,
      mayPing: needsPing && !flight.lastWasPing && !this.host.offline(),
      spent: flight.once && flight.sends > 0,
      background: flight.background && flight.sends > 0 ? background : undefined,
    };
  }

  private retry(flight: Flight, now: number): void {
    const { batch } = flight;
    const next = nextTry(this.factsOf(flight, now));
    if (flight.sends > 0) this.network.expectLate(flight.xid, flight.lastSentAt);
    switch (next) {
      case 'wait':
        this.scheduleResend(flight, now);
        break;
      case 'ping':
        this.send(encodeRequest([[IDENTITY.name, null]], notificationXid()), now);
        flight.lastWasPing = !flight.once;
        this.scheduleResend(flight, now);
        break;
      case 'give-way':
        for (const job of batch.jobs) job.unansweredMs += now - flight.startedAt;
        this.flight = undefined;
        break;
      case 'go-last':
        for (const call of batch.calls) call.unanswered++;
        this.queue.rotateBackground();
        this.flight = undefined;
        break;
      case 'give-up':
        if (batch.arguments.size > 1) this.limits.split(batch, batch.calls);
        else for (const call of batch.calls) call.refuse({ address: call.address, code: REQUEST_TIMEOUT });
        this.queue.rotateBackground();
        this.land(flight, batch.calls);
        break;
      case 'resend':
        if (flight.sends > 0) for (const call of batch.calls) call.unanswered++;
        this.transmit(flight, now);
    }
  }
}
