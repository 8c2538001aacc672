// What a site's form and its routes say to each other. Both import it, so it stays free of Node.js.

export type SiteAction =
  'identify' | 'forget' | 'let-go' | 'acknowledge' | 'unacknowledge' | 'pause' | 'resume';

/** In every row, `room` is the long name, which includes the building. */
export interface RoomRow {
  readonly id: string;
  readonly room: string;
  readonly state: 'paused' | 'not-ready' | 'unknown' | 'ready';
  readonly reasons: readonly string[];
}

export interface DeviceRow {
  readonly id: string;
  readonly name: string;
  readonly room: string | null;
  /** The model's name for people; null if it has never answered. */
  readonly label: string | null;
  readonly address: string | null;
  readonly serial: string | null;
  readonly state: 'connecting' | 'online' | 'offline' | 'standby';
  readonly since: string;
}

export interface TransmitterRow {
  readonly ipei: string;
  readonly name: string | null;
  readonly room: string | null;
  readonly state: 'docked' | 'in-use' | 'unknown' | 'away';
  readonly since: string;
  readonly battery: number | null;
  /** The bay that it is in, else the channel that it is paired with. */
  readonly at: { readonly device: string; readonly name: string; readonly unit: number } | null;
}

export interface HoldRow {
  readonly id: string;
  readonly name: string;
  readonly since: string;
  readonly ok: boolean | null;
  readonly confirmed: number;
  readonly unconfirmed: number;
}

export interface ProblemRow {
  readonly id: string;
  readonly kind: string;
  readonly text: string;
  readonly room: string | null;
  readonly since: string;
  readonly acknowledged: { readonly by: string | null; readonly note: string | null } | null;
  readonly paused: boolean;
}

export interface SiteOverview {
  /** `absent`: no such node runs. `unused`: it only remembers. `starting`: problems may yet be found. */
  readonly state: 'absent' | 'invalid' | 'unused' | 'starting' | 'ready';
  /** Why it is invalid. */
  readonly reason?: string;
  readonly rooms: readonly RoomRow[];
  readonly devices: readonly DeviceRow[];
  readonly transmitters: readonly TransmitterRow[];
  readonly holds: readonly HoldRow[];
  readonly problems: readonly ProblemRow[];
}

export interface LetGoReply {
  readonly ok: boolean;
  /** How many channels were unmuted. */
  readonly confirmed: number;
  readonly text: string;
}
