// Everything that can be asked of a site.
import type { Actor, Assignment, Written } from '../../client';
import type { Selection } from '../model/entities';
import type { MuteReport } from '../mute/report';

/** A part of a node's rooms. What is left out means all. `device` is a serial or `host:port`. */
export type Target = Partial<Selection>;

/** One room, by a plain or long name that means no other, or by its `id`. */
export type RoomTarget = { room: string } | { roomId: string };

interface Actions {
  /** These three act once. The report's `muted` says which of the others a toggle became. */
  mute: { with: { target: Target }; gives: MuteReport };
  unmute: { with: { target: Target }; gives: MuteReport };
  toggle: { with: { target: Target }; gives: MuteReport };
  /** Begins the hold of the node that asks, or adds to it. */
  hold: { with: { target: Target }; gives: MuteReport };
  /** Ends all or part of a hold: that of the node with the id `hold`, else that of the node that asks. */
  release: { with: { target: Target; hold?: string }; gives: MuteReport };
  /** Blinks a channel or bay, or the device itself. */
  identify: { with: { target: { device: string; unit?: number | undefined } }; gives: undefined };
  /** Writes settings. It never makes a write that interrupts service. */
  write: { with: { target: { device: string }; assignments: readonly Assignment[] }; gives: Written };
  forget: { with: { target: { device: string } | { ipei: unknown } }; gives: undefined };
  /** Hands a device's place in the settings and its room to another, and forgets it. */
  replace: { with: { target: { device: string }; successor: string }; gives: undefined };
  /** `problem` is its `id`. The name in `by` is shown with it. */
  acknowledge: { with: { target: { problem: string }; note?: unknown }; gives: undefined };
  unacknowledge: { with: { target: { problem: string } }; gives: undefined };
  /** `until` is a date as `wallTimeIn` takes it. */
  pause: { with: { target: RoomTarget; until: unknown; note?: unknown }; gives: undefined };
  resume: { with: { target: RoomTarget }; gives: undefined };
}

export type Action = keyof Actions;
export type ResultOf<A extends Action> = Actions[A]['gives'];

export type Command<A extends Action = Action> = {
  [Each in A]: Actions[Each]['with'] & {
    readonly action: Each;
    readonly by: Actor;
    /** When it was asked for, by `performance.now()`. A retained or delayed message has -Infinity. */
    readonly issuedAt: number;
  };
}[A];
