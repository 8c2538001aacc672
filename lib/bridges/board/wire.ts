// What the server and the page say to each other. It imports nothing, because both of them compile it.

export type Kind =
  | 'not-muted'
  | 'left-muted'
  | 'offline'
  | 'battery-low'
  | 'not-returned'
  | 'bay-fault'
  | 'device-fault'
  | 'not-charging'
  | 'unstable'
  | 'battery-worn'
  | 'setup'
  | 'memory';

export type ReasonKind =
  | 'paused'
  | 'offline'
  | 'standby'
  | 'device-fault'
  | 'held'
  | 'no-microphone'
  | 'away'
  | 'left-muted'
  | 'battery-low'
  | 'wrong-charger'
  | 'unknown';

export interface HoldFacts {
  name: string;
  since: number;
  /** Of the whole hold, also outside the page's rooms. Null while a first try is under way. */
  ok: boolean | null;
}

/** Who has acknowledged a problem or paused a room. */
export interface RemarkFacts {
  by: string | null;
  note: string | null;
  at: number;
}

export interface SiteFacts {
  type: 'site';
  title: string;
  control: boolean;
  service: boolean;
  /** What a person may type with a command. */
  maxLengths: { name: number; note: number };
  /** Until it is, an absence of problems means nothing. */
  ready: boolean;
  holds: HoldFacts[];
  /** Changes with the page's code, so that a wall screen loads an update by itself. */
  version: string;
  /** Commands carry it, to show that they come from a page that can read the stream. */
  token: string;
}

export interface ProblemFacts {
  type: 'problem';
  id: string;
  kind: Kind;
  /** The lowest is the most urgent. */
  rank: number;
  /** Without its room. */
  text: string;
  room: string | null;
  building: string | null;
  roomId: string | null;
  since: number;
  device: string | null;
  /** Null if the device has never answered. */
  family: 'receiver' | 'charger' | null;
  channel: number | null;
  ipei: string | null;
  acknowledged: RemarkFacts | null;
  paused: boolean;
}

export interface TransmitterFacts {
  ipei: string;
  name: string | null;
  type: string | null;
  state: 'docked' | 'in-use' | 'unknown' | 'away';
  since: number;
  battery: number | null;
  health: number | null;
  serial: string | null;
  /** The bay that holds it, and the long name of that charger's room. */
  dock: { room: string | null; roomId: string | null; bay: number } | null;
}

export interface ChannelFacts {
  channel: number;
  name: string | null;
  /** Null unless confirmed, as is `linked`. */
  muted: boolean | null;
  linked: boolean | null;
  heldBy: string[];
  /** The last that is known. */
  battery: number | null;
  warnings: string[];
  transmitter: TransmitterFacts | null;
}

export interface BayFacts {
  bay: number;
  /** Null unless the charger answers. */
  occupied: boolean | null;
  charging: boolean;
  battery: number | null;
  fault: boolean;
  transmitter: TransmitterFacts | null;
}

export interface DeviceFacts {
  id: string;
  name: string | null;
  product: string | null;
  serial: string | null;
  firmware: string | null;
  address: string | null;
  state: 'connecting' | 'online' | 'offline' | 'standby';
  since: number;
  channels: ChannelFacts[];
  bays: BayFacts[];
}

export interface ReadinessFacts {
  state: 'paused' | 'not-ready' | 'unknown' | 'ready';
  reasons: { kind: ReasonKind; text: string }[];
  pause: (RemarkFacts & { until: number }) | null;
}

export interface RoomFacts {
  type: 'room';
  id: string;
  name: string;
  building: string | null;
  /** Null for a room that has only chargers. */
  readiness: ReadinessFacts | null;
  devices: DeviceFacts[];
}

export type Facts = SiteFacts | ProblemFacts | RoomFacts;

/** One server-sent event. */
export interface Update {
  /** The server's clock, which is the only one that the page trusts. */
  now: number;
  /** Who is logged in. */
  user: string | null;
  /** What is new or has changed, by key. Null is gone. */
  facts: Record<string, Facts | null>;
  /** Further events belong to this one, and the page shows them all at once. */
  more: boolean;
}

/** Sent instead of the first update when the board has no place for another viewer. */
export const FULL_EVENT = 'full';
/** An update comes at least this often. */
export const HEARTBEAT_MS = 3000;

/** By the property of the board that allows them. */
export const ACTIONS = {
  control: ['mute', 'unmute', 'identify'],
  service: ['acknowledge', 'unacknowledge', 'pause', 'resume'],
} as const;
export type DeviceAction = (typeof ACTIONS.control)[number];
export type TeamAction = (typeof ACTIONS.service)[number];
export type Action = DeviceAction | TeamAction;

export type Answer = { ok: true } | { ok: false; code: string; message: string; heldBy?: string[] };
