import type { SscError } from '../../protocol/errors';
import type { Channel, Member } from '../model/device';
import type { Selection } from '../storage/format';
import type { Scope } from '../config/scope';
import { mutedOnPurpose } from '../mute/channel-holds';
import { channelsIn, selects } from '../mute/claims';
import type { MuteResult } from '../mute/command';
import type { Holds, HoldsHost } from '../mute/holds';
import { silence, type Outcomes } from '../mute/reconciler';
import type { Receivers } from './mute-requests';

export type MuteValue = boolean | 'toggle';

interface Toggle {
  readonly scope: Scope;
  readonly selection: Selection;
  readonly done: (tally: MuteResult) => void;
}

/** Mutes, unmutes and toggles, once and without a hold. */
export class Switching {
  /** A toggle that came while its receivers were still being contacted. */
  private waiting: Toggle | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly receivers: Receivers,
    private readonly holds: Holds,
    private readonly host: Pick<HoldsHost, 'members' | 'changed'> & {
      firstSearch(): boolean;
      timeout(): number;
    },
  ) {}

  set(scope: Scope, selection: Selection, value: MuteValue, done: (tally: MuteResult) => void): void {
    this.hurry();
    if (value !== 'toggle') {
      const act = this.act.bind(this, value);
      this.receivers.submit({ scope, selection, muted: value, act, done });
      return;
    }
    this.waiting = { scope, selection, done };
    this.timer = setTimeout(() => this.hurry(), this.host.timeout() / 2);
    this.proceed();
  }

  /** Carries out a waiting toggle if all is known that it depends on. */
  proceed(): void {
    if (!this.waiting || this.host.firstSearch()) return;
    const { scope, selection } = this.waiting;
    const unsure = (member: Member) =>
      member.presence === 'connecting' && selects(scope, selection, member, true);
    if (![...this.host.members()].some(unsure)) this.hurry();
  }

  /** Carries out a waiting toggle now. It unmutes only if all that answer are known to be muted. */
  hurry(mayUnmute = true): void {
    if (!this.waiting) return;
    const { scope, selection, done } = this.waiting;
    this.waiting = undefined;
    clearTimeout(this.timer);
    const states = [...this.host.members()]
      .filter((member) => member.presence !== 'offline' && selects(scope, selection, member))
      .flatMap((member) => channelsIn(selection, member))
      .map((channel) => this.receivers.of(channel.member)?.expected(channel));
    this.set(scope, selection, !(mayUnmute && states.length > 0 && states.every(Boolean)), done);
  }

  private act(
    muted: boolean,
    member: Member,
    channels: readonly Channel[],
    done: (outcomes: Outcomes) => void,
  ): void {
    const receiver = this.receivers.of(member);
    const unsent = new Map<Channel, SscError | undefined>();
    for (const channel of channels) {
      const objection = muted ? undefined : this.holds.objectionTo(channel);
      if (objection || !receiver) unsent.set(channel, objection ?? silence(member));
      if (!muted || !(channel.record.held ?? channel.record.leftMuted)) continue;
      mutedOnPurpose(channel.record);
      this.host.changed(member);
    }
    const free = channels.filter((channel) => !unsent.has(channel));
    if (free.length === 0) done(unsent);
    else
      receiver?.write(free, muted, (written) =>
        done(unsent.size > 0 ? new Map([...unsent, ...written]) : written),
      );
  }
}
