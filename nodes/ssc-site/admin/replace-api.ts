// What the Replace dialog and its routes say to each other. Both import it, so it stays free of Node.js.

export interface Unit {
  readonly id: string;
  readonly name: string;
  /** The model's name for people; empty if it has never answered. */
  readonly label: string;
  readonly serial: string | null;
  readonly address: string | null;
  readonly room: string | null;
  readonly channels: number;
}

export interface Successor extends Unit {
  readonly hasOldAddress: boolean;
  /** Whether the old device's settings suit it. */
  readonly sameFamily: boolean;
  /** It has a line of its own in the site's devices, or a linked microphone. */
  readonly inUse: boolean;
  /** Its microphones are linked or in a charger, so taking it needs `confirmed`. */
  readonly inService: boolean;
  /** Nothing says that it serves a room. No other is preselected. */
  readonly looksSpare: boolean;
}

export interface SuccessorsReply {
  readonly old: Unit;
  /** When each of its saves was made, the newest first. */
  readonly saves: readonly string[];
  readonly successors: readonly Successor[];
}

export interface ReplaceRequest {
  readonly old: string;
  readonly successor: string;
  /** One of `saves`, or empty to carry over no settings. */
  readonly savedAt: string;
  /** Whether a person has agreed to take a device that is in service. */
  readonly confirmed?: boolean;
}

/** A value as the catalogue words it. `option` and `flag` can be translated. */
export interface ShownValue {
  readonly kind: 'option' | 'flag' | 'text';
  readonly text: string;
}

export interface SettingRow {
  readonly address: string;
  readonly description: string;
  readonly channel: number | null;
  readonly saved?: ShownValue;
  readonly found?: ShownValue;
}

export interface LeftRow extends SettingRow {
  readonly reason:
    'pending' | 'no-setting' | 'unread' | 'lacking' | 'unusable' | 'custom-curve' | 'read-only' | 'muted';
}

export interface PreviewReply {
  readonly differences: readonly SettingRow[];
  /** What is not carried over. */
  readonly left: readonly LeftRow[];
}

export interface ReplaceReply {
  /** If there are any, the old device has not been replaced. */
  readonly failures: readonly (SettingRow & { readonly message: string })[];
  readonly written: number;
  readonly left: readonly LeftRow[];
}
