import { earliestArrival } from '../../client';
import { asSscError } from '../../protocol/errors';
import { identify, mute, NOT_SENT, setGain, slotOf, type Answered } from './actions';
import {
  errorLine,
  parseCommand,
  type Command,
  type Extra,
  type Gain,
  type Identify,
  type Mute,
} from './commands';
import { onOff } from './feedback';
import type { Line } from './lines';
import type { Listener, Room } from './room';
import type { Rooms } from './rooms';

/** How long a command may wait for devices that are still being contacted, as after a deploy. */
const PATIENCE_MS = 2000;
const NO_ROOM = errorLine('ROOM', 'Choose a room first: send ROOM and its name. ROOMS lists them.');

export interface Report {
  readonly line: string;
  /** Undefined for a line that is no command. */
  readonly command: string | undefined;
  readonly answer: string;
  readonly room: string | null;
}

export interface SessionHost {
  /** The client's network address. */
  readonly address: string;
  write(text: string): void;
  answered(report: Report): void;
  /** No command is running or waiting. */
  idle(): void;
}

interface Request {
  readonly line: string;
  readonly command: Command;
  readonly receivedAt: number;
  /** The earliest time at which it may have been sent. */
  readonly issuedAt: number;
  /** The receivers that have failed to answer while it waited. It then counts as late, so it cannot unmute. */
  silent?: Set<string>;
}

/** One client's conversation: its room, and its commands, which run one at a time so that answers keep their order. */
export class Session implements Listener {
  /** They belong to the connection, so they outlast a change of room. */
  readonly extras = new Set<Extra>();
  private room: Room | undefined;
  private readonly queue: Request[] = [];
  private running: Request | undefined;
  private looping = false;
  private stopWaiting: (() => void) | undefined;
  private closed = false;

  constructor(
    private readonly rooms: Rooms,
    private readonly host: SessionHost,
  ) {
    if (rooms.only !== undefined) this.room = rooms.enter(rooms.only, this);
  }

  get waiting(): number {
    return this.queue.length;
  }

  hear(text: string): void {
    this.host.write(text);
  }

  /** Queues a line. `proceed` runs it. */
  take(line: Line): void {
    const command = parseCommand(line, this.rooms.only === undefined);
    this.queue.push({ line: line.text, command, receivedAt: performance.now(), issuedAt: earliestArrival() });
  }

  proceed(): void {
    if (this.looping) return;
    this.looping = true;
    while (!this.running && !this.closed) {
      const request = (this.running = this.queue.shift());
      if (!request) break;
      this.start(request);
    }
    this.looping = false;
    if (!this.running && !this.closed) this.host.idle();
  }

  /** What is still waiting is never sent. */
  close(): void {
    this.closed = true;
    this.stopWaiting?.();
    this.choose(undefined);
  }

  private start(request: Request): void {
    const patience = request.receivedAt + PATIENCE_MS - performance.now();
    if (patience <= 0 || this.isDecidable(request.command)) {
      this.run(request);
      return;
    }
    const waiters = [this.rooms.waiters, this.room?.waiters];
    const resume = () => {
      this.stopWaiting?.();
      this.run(request);
    };
    const check = () => this.stopWaiting === stop && this.isDecidable(request.command) && resume();
    const timer = setTimeout(resume, patience);
    const stop = () => {
      this.stopWaiting = undefined;
      clearTimeout(timer);
      for (const each of waiters) each?.delete(check);
    };
    this.stopWaiting = stop;
    for (const each of waiters) each?.add(check);
  }

  /** Whether enough is known to answer. A mute whose channel is known waits for nothing. */
  private isDecidable(command: Command): boolean {
    const { site, floorPlan } = this.rooms;
    const { room } = this;
    if (command.name === 'ROOMS') return site.ready;
    if (command.name === 'ROOM') return site.ready || floorPlan.of(command.room).obstacle === undefined;
    if (command.name === 'INVALID' || !room) return true;
    if (command.name === 'STATUS') return room.settled;
    if (command.name === 'SPEAKING' || command.name === 'DETAILS') return !command.on || room.settled;
    const { slots, receivers } = room.plan;
    if (command.channel === 'ALL') return receivers.length > 0 || room.settled;
    const slot = slots[command.channel - 1];
    if (!slot) return room.settled;
    return command.name !== 'GAIN' || room.gainsOf(slot.device)?.settled !== false;
  }

  private run(request: Request): void {
    const { command } = request;
    const { room } = this;
    const done: Answered = (answer, silent) => this.finish(request, [], answer, silent);
    try {
      if (command.name === 'INVALID') done(command.answer);
      else if (command.name === 'ROOM') done(this.chooseRoom(command.room));
      else if (command.name === 'ROOMS') {
        const lines = this.rooms.floorPlan.names.map((name) => `ROOM ${name}`);
        this.finish(request, lines, 'OK ROOMS');
      } else if (!room) done(NO_ROOM);
      else if (command.name === 'SPEAKING' || command.name === 'DETAILS')
        this.ask(room, request, command.name, command.on);
      else if (command.name !== 'STATUS') this.send(room, command, request, done);
      else if (room.plan.receivers.some((id) => request.silent?.has(id))) done(NOT_SENT);
      else this.finish(request, room.status(this.extras), 'OK STATUS');
    } catch (error) {
      done(errorLine('REFUSED', asSscError(error).message));
    }
  }

  /** The present values go ahead of the answer, since a client cannot know them otherwise. */
  private ask(room: Room, request: Request, extra: Extra, on: boolean): void {
    this.rooms.site.flush();
    this.writeNews();
    if (on) this.extras.add(extra);
    else this.extras.delete(extra);
    room.watchSpeakers();
    this.finish(request, on ? room.linesOf(extra) : [], `OK ${extra} ${onOff(on)}`);
  }

  private writeNews(): void {
    const news = this.closed ? '' : this.room?.newsFor(this);
    if (news) this.host.write(news);
  }

  private send(
    room: Room,
    command: Mute | Gain | Identify,
    { silent, issuedAt }: Request,
    done: Answered,
  ): void {
    const { site } = this.rooms;
    const { plan } = room;
    const slot = command.channel === 'ALL' ? undefined : slotOf(plan, command.channel);
    const by = { source: 'room-control', name: site.nodeName, client: this.host.address } as const;
    // The feedback for a command goes ahead of its answer.
    const answer: Answered = (...outcome) => {
      site.flush();
      done(...outcome);
    };
    if (typeof slot === 'string') done(slot);
    else if (plan.obstacle !== undefined) done(errorLine('REFUSED', plan.obstacle));
    // Otherwise a backlog would crawl through an outage, one timeout after another.
    else if ((slot ? [slot.device] : plan.receivers).some((id) => silent?.has(id))) done(NOT_SENT);
    else if (command.name === 'MUTE')
      mute(site, plan, command, slot, { by, issuedAt: silent ? -Infinity : issuedAt }, answer);
    else if (slot && command.name === 'IDENTIFY') identify(site, command, slot, { by, issuedAt }, answer);
    else if (slot && command.name === 'GAIN') setGain(site, room, command, slot, { by, issuedAt }, answer);
  }

  /** A choice that fails leaves no room, or the commands behind it would go to the one before. */
  private chooseRoom(typed: string): string {
    const plans = [typed, typed.replace(/^"(.*)"$/, '$1')].map((name) => this.rooms.floorPlan.of(name));
    const plan = plans.find(({ obstacle }) => obstacle === undefined);
    this.choose(plan?.name);
    if (plan) return `OK ROOM ${plan.name}`;
    return typed === '' ? NO_ROOM : errorLine('ROOM', plans[1]?.obstacle ?? '');
  }

  private choose(name: string | undefined): void {
    const before = this.room;
    this.writeNews();
    this.room = name === undefined || this.closed ? undefined : this.rooms.enter(name, this);
    if (before && before !== this.room) this.rooms.leave(before, this);
  }

  private finish(request: Request, lines: string[], answer: string, silent: readonly string[] = []): void {
    if (this.running !== request || this.closed) return;
    const { line, command } = request;
    const room = this.room?.plan.name ?? null;
    this.running = undefined;
    for (const id of silent) for (const waiting of this.queue) (waiting.silent ??= new Set()).add(id);
    this.host.write(`${this.room?.newsFor(this) ?? ''}${[...lines, answer].join('\r\n')}\r\n`);
    this.host.answered({
      line,
      command: command.name === 'INVALID' ? undefined : command.name,
      answer,
      room,
    });
    this.proceed();
  }
}
