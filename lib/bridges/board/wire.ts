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

export interface SiteFacts {
  type: 'site';
  title: string;
  control: boolean;
  /** Until it is, an absence of problems means nothing. */
  ready: boolean;
  /** The names of the holds that are not confirmed somewhere, perhaps outside the page's rooms. */
  failingHolds: string[];
  /** Changes with the page's code, so that a wall screen loads an update by itself. */
  version: string;
  /** Commands carry it, to show that they come from a page that can read the stream. */
  token: string;
}

export interface ProblemFacts {
  type: 'problem';
  kind: Kind;
  /** The lowest is the most urgent. */
  rank: number;
  text: string;
  room: string | null;
  since: number;
  device: string | null;
  /** Null if the device has never answered. */
  family: 'receiver' | 'charger' | null;
  channel: number | null;
  ipei: string | null;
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
  /** The room and bay of the charger that holds it. */
  dock: { room: string | null; bay: number } | null;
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

export interface RoomFacts {
  type: 'room';
  name: string;
  devices: DeviceFacts[];
}

export type Facts = SiteFacts | ProblemFacts | RoomFacts;

/** One server-sent event. */
export interface Update {
  /** The server's clock, which is the only one that the page trusts. */
  now: number;
  /** What is new or has changed, by key. Null is gone. */
  facts: Record<string, Facts | null>;
  /** Further events belong to this one, and the page shows them all at once. */
  more: boolean;
}

/** Sent instead of the first update when the board has no place for another viewer. */
export const FULL_EVENT = 'full';
/** An update comes at least this often. */
export const HEARTBEAT_MS = 3000;

export const ACTIONS = ['mute', 'unmute', 'identify'] as const;
export type Action = (typeof ACTIONS)[number];

export type Answer = { ok: true } | { ok: false; code: string; message: string; heldBy?: string[] };
