import type { Member } from '../model/device';
import type { Selection } from '../storage/format';
import { Command, type Order, type Progress } from '../mute/command';
import { Receiver, type ReceiverHost } from '../mute/reconciler';

/** Answers that are further apart than this are no stream, so a dead receiver holds nothing back. */
const STREAM_GAP_MS = 25;

export interface ReceiversHost extends ReceiverHost {
  /** With a selection, it may leave out members that cannot be meant. */
  members(selection?: Selection): Iterable<Member>;
  /** Whether the site's very first search is under way. */
  firstSearch(): boolean;
  timeout(): number;
}

/** Takes commands to the receivers, in order, and also to those that are only just being found. */
export class Receivers {
  private readonly receivers = new Map<Member, Receiver>();
  /** Commands that a device may still turn up for, oldest first. */
  private open: Command[] = [];
  private timer: NodeJS.Timeout | undefined;
  private readonly progress: Progress = { unanswered: 0, at: -Infinity };

  constructor(private readonly host: ReceiversHost) {}

  /** Whether the answers to a command are streaming in, so that other work should wait. */
  get answering(): boolean {
    return this.progress.unanswered > 0 && performance.now() - this.progress.at < STREAM_GAP_MS;
  }

  /** Undefined for a charger, and for a device that is not being contacted. */
  of(member: Member): Receiver | undefined {
    let receiver = this.receivers.get(member);
    if (!receiver && member.lease && member.channels.length > 0) {
      receiver = new Receiver(member, member.lease, this.host);
      this.receivers.set(member, receiver);
    }
    return receiver;
  }

  /** The same, if it has ever been needed. */
  used(member: Member): Receiver | undefined {
    return this.receivers.get(member);
  }

  /** `regardless` are reached even if they are outside the order's scope. */
  submit(order: Order, regardless: Iterable<Member> = []): void {
    const command = new Command(order, this.progress);
    for (const member of regardless) command.reach(member, true);
    for (const member of this.host.members(order.selection)) command.reach(member);
    this.open.push(command);
    this.endDue();
    this.progress.at = performance.now();
  }

  /** A device has been found, or its room has become known. */
  placed(member: Member): void {
    for (const command of this.open) command.reach(member);
  }

  /** Ends the commands that have nothing more to wait for. */
  endDue(): void {
    if (this.host.firstSearch()) return;
    const timeLeft = ({ startedAt }: Command) => startedAt + this.host.timeout() - performance.now();
    const waits = (command: Command) =>
      timeLeft(command) > 0 &&
      command
        .uncertainAmong(this.host.members(command.selection))
        .some(({ presence }) => presence === 'connecting');
    // A later command stays open behind an earlier one, or a device found now would get the earlier one alone.
    const firstWaiting = this.open.find(waits);
    this.end(this.open.splice(0, firstWaiting ? this.open.indexOf(firstWaiting) : Infinity));
    clearTimeout(this.timer);
    if (firstWaiting) this.timer = setTimeout(() => this.endDue(), Math.ceil(timeLeft(firstWaiting)));
  }

  /** No unmute outlives a deploy. */
  deployed(): void {
    const unmutes = this.open.filter(({ muted }) => !muted);
    this.open = this.open.filter(({ muted }) => muted);
    this.end(unmutes);
    for (const receiver of this.receivers.values()) receiver.forgetCommands();
  }

  drop(member: Member): void {
    this.receivers.get(member)?.close();
    this.receivers.delete(member);
  }

  stop(): void {
    clearTimeout(this.timer);
    this.end(this.open.splice(0));
    for (const member of this.receivers.keys()) this.drop(member);
  }

  private end(commands: readonly Command[]): void {
    for (const command of commands) command.end(this.host.members(command.selection));
  }
}
