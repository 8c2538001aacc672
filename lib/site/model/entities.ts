// A site's transmitters, holds and problems, as plain data. Times are by `performance.now()`.
import type { SscError } from '../../protocol/errors';
import type { Sentences } from '../../text';
import type { RoomPlace } from '../config/place';
import type { Scope } from '../config/scope';
import type { Channel, ChargerBay, Device } from './device';
import type { ProblemKind } from './problem-kinds';

export const TRANSMITTER_STATES = ['docked', 'in-use', 'unknown', 'away'] as const;
export type TransmitterState = (typeof TRANSMITTER_STATES)[number];

export interface Transmitter {
  readonly ipei: string;
  state: TransmitterState;
  since: number;
  /** False while a device that knows of it is still being contacted. */
  settled: boolean;
  channel: Channel | null;
  /** The bay that holds it, or that did when its charger last answered. */
  bay: ChargerBay | null;
  /** The device whose room it is in. */
  home: Device | null;
  /** When it left its last bay; null while it is in one, or if it never was. */
  outSince: number | null;
  /** Since when it has been neither docked nor linked, at the latest. */
  unseenSince: number | null;
  /** Since when its bay has said that it is not charging. */
  notChargingSince: number | null;
  /** Since when its bay has given a level of 0. */
  zeroSince: number | null;
  /** The keys of the devices that had it last. */
  lastCharger: string | null;
  lastReceiver: string | null;
  /** The channel that its last bay said it was paired with. */
  rfpi: string | null;
  type: string | null;
  battery: number | null;
  charging: boolean;
  health: number | null;
  cycles: number | null;
  serial: string | null;
  firmware: string | null;
}

/** A part of a node's rooms. With every field null, it is all of them. */
export interface Selection {
  readonly room: string | null;
  /** A serial or `host:port`. */
  readonly device: string | null;
  readonly channel: number | null;
}

/** What one true has asked a hold to cover. `except` are the keys of channels that have been released singly. */
export interface Claim {
  readonly selection: Selection;
  readonly since: number;
  readonly except: string[];
}

/** Something that a mute was meant for, and why it is not confirmed. */
export interface Unconfirmed {
  /** Null if the target has no known device. */
  readonly device: Device | null;
  /** Null where the whole device is meant. */
  readonly channel: Channel | null;
  /** Without a device: the room that was asked for, if any. */
  readonly room?: string | null;
  readonly building?: string | null;
  /** Without a device: the unreadable line of the settings that may mean one. */
  readonly line?: number | null;
  readonly failure: SscError;
}

/** What a command has achieved, or how a hold stands. */
export interface MuteResult {
  readonly muted: boolean;
  /** Null while nothing has failed, but answers or a search are still awaited. */
  ok: boolean | null;
  confirmed: number;
  readonly unconfirmed: Unconfirmed[];
  /** What is still awaited, with the failure that it becomes if the wait ends. */
  readonly pending: Unconfirmed[];
  /** Receivers in standby that the node trusts to be silent. */
  readonly assumed: Device[];
  /** Channels that stay muted at the end of a hold, although somebody has asked for an unmute. */
  readonly leftMuted: Channel[];
}

export interface HoldSettings {
  readonly restore: boolean;
  /** 0 is never. */
  readonly limitMs: number;
  readonly trustStandby: boolean;
}

export interface Hold {
  /** The id of its node. */
  readonly id: string;
  name: string;
  scope: Scope;
  settings: HoldSettings;
  claims: Claim[];
  /** What its last report said. */
  reportedOk: boolean | null;
  /** Its latest evaluation. The status, the problems and the board all show this. */
  result: MuteResult | null;
}

/** What a rule has found to be wrong. */
export interface Finding {
  /** Its kind and subject, such as `offline 1454100930`. */
  readonly key: string;
  readonly kind: ProblemKind;
  readonly device?: Device | null;
  /** For a finding without a device. */
  readonly room?: string | null;
  readonly building?: string | null;
  readonly channel?: number;
  readonly bay?: number;
  readonly ipei?: string | null;
  /** When it began, if that was before it was found. */
  readonly since?: number;
  readonly say: (words: Sentences) => string;
}

/** Who has acknowledged a problem or paused a room, why, and when. */
export interface Remark {
  readonly by: string | null;
  readonly note: string | null;
  readonly at: number;
}

export interface Pause extends Remark, RoomPlace {
  /** Milliseconds since 1970, because a person has chosen it by the calendar. */
  readonly until: number;
}

export type ReasonKind =
  | 'offline'
  | 'standby'
  | 'device-fault'
  | 'held'
  | 'no-microphone'
  | 'away'
  | 'left-muted'
  | 'battery-low'
  | 'wrong-charger'
  | 'unknown'
  | 'paused';

/** Why a room is not ready. */
export interface Reason {
  readonly kind: ReasonKind;
  readonly say: (words: Sentences) => string;
}

/** How a room stands, whether or not it is paused. */
export interface Readiness {
  readonly state: 'ready' | 'not-ready' | 'unknown';
  readonly reasons: readonly Reason[];
  /** When time alone may change it. */
  readonly dueAt: number;
}

export interface OpenProblem {
  /** Unlike the key, it is new each time that the problem recurs. */
  readonly id: string;
  readonly since: number;
  /** Null for a problem from before a restart that has not been examined again yet. */
  finding: Finding | null;
  acknowledged: Remark | null;
}
