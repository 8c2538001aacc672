import type { Value } from '../protocol/value';

export const KNOWN_MODELS = ['rack', 'mcr2', 'mcr4', 'chg2', 'chg4'] as const;
export type KnownModel = (typeof KNOWN_MODELS)[number];
export type Model = KnownModel | 'unknown';
export type Family = 'rack' | 'mcr' | 'chg';

export interface Option {
  readonly value: number | string;
  readonly label: string;
  /** What another family calls the same choice, so that one flow suits both. */
  readonly alias?: string;
}

export interface Method {
  readonly address: string;
  readonly description: string;
  /** The type of the value, or of its innermost elements. */
  readonly type: 'boolean' | 'number' | 'string' | 'object' | 'unknown';
  /** How many arrays enclose the elements. */
  readonly dimensions: 0 | 1 | 2;
  /** The sources disagree on `dimensions`, so text is taken bare or in arrays. */
  readonly looselyNested?: boolean;
  readonly access: 'r' | 'w' | 'rw';
  /** Null where the evidence does not say. */
  readonly subscribable: boolean | null;
  readonly min?: number;
  readonly max?: number;
  readonly step?: number;
  readonly unit?: string;
  readonly maxLength?: number;
  /** The text must follow the rule for names in `names.ts`. */
  readonly isName?: boolean;
  readonly options?: readonly Option[];
  /**
   * What a backup makes of a writable method. A `shared` setting suits any unit, an `own` one names or places
   * one unit, a `network` one is recorded but never written, and `none` is a mute, an action or a passing state.
   */
  readonly setting?: 'shared' | 'own' | 'network' | 'none';
  /** Interrupts service, so a write needs permission. */
  readonly disruptive?: boolean;
  /** An action rather than a setting: never sent twice, and left out when a container is read. */
  readonly oneShot?: boolean;
  /** A setting whose write may restart the device: read like any other, but never sent twice. */
  readonly reboots?: boolean;
  /** The channel whose transmitter must be linked for this method to mean anything. */
  readonly needsLink?: number;
  /** Cannot change without a restart. */
  readonly constant?: boolean;
  /** Mute, link and bay occupancy: checked at every heartbeat, in case a notification was lost. */
  readonly critical?: boolean;
  /** Carries the protocol itself (xid, error, schema, limits, ping, subscribe, close). */
  readonly protocol?: boolean;
  /** Addresses under which a device may answer instead. */
  readonly answersAs?: readonly string[];
  /** The best source for the method: the vendor's guide, a hardware-tested driver, a related product, or a digest. */
  readonly evidence: 'guide' | 'driver' | 'sibling' | 'summary';
  readonly caveat?: string;
  readonly example?: Value;
}

export type ControlName =
  | 'mute'
  | 'gain'
  | 'low-cut'
  | 'equalizer'
  | 'sensitivity'
  | 'mute-mode'
  | 'power-lock'
  | 'pairing-lock'
  | 'auto-power-off'
  | 'led'
  | 'linked'
  | 'battery'
  | 'minutes-left'
  | 'rf'
  | 'level'
  | 'location'
  | 'identify'
  | 'standby';

/** A setting or reading that has one name and one kind of value on every family. */
export interface Control {
  readonly name: ControlName;
  /** Null for a control of the whole device. */
  readonly channel: number | null;
  readonly address: string;
  readonly method: Method;
  /** Every value that it takes, if that is a list, as text such as "+6 dB". */
  readonly choices: readonly string[] | undefined;
  /** Gives decibels, per cent, minutes, an option's word, a text or a boolean. Null means unknown. */
  decode(raw: Value | undefined): Value | null;
  /** Gives the value to write. Throws `SSC_INVALID` if the value is out of range or the control is read-only. */
  encode(value: unknown): Value;
}

export interface Fault {
  /** Null for a fault of the whole device. */
  readonly channel: number | null;
  readonly kind: 'hardware' | 'update' | 'settings';
  /** In English. A fault that two addresses report has the same label at both. */
  readonly label: string;
}

export interface Catalogue {
  readonly model: Model;
  readonly family: Family | null;
  readonly kind: 'receiver' | 'charger' | null;
  /** For people, such as "SL MCR 4 DW". */
  readonly label: string;
  readonly channels: number;
  readonly bays: number;
  /** Every method of this model by address, with channels written out. Empty for an unknown model. */
  readonly methods: ReadonlyMap<string, Method>;
  /**
   * The method at an address in any letter case. An unknown model gives the methods on whose type and
   * options all the families that have them agree.
   */
  find(address: string): Method | undefined;
  /** The methods that a container or wildcard stands for, in catalogue order. */
  covered(pattern: string): readonly Method[];
  /** A channel's control, or without a channel the device's. Undefined if the model lacks it or that channel. */
  control(name: ControlName, channel?: number | null): Control | undefined;
  /** Where this model may name its room, the better source first. */
  readonly roomAddresses: readonly string[];
  /** Where a channel gives its DECT identity; undefined if there is no such channel. */
  rfpiAddress(channel: number): string | undefined;
  /** Where a charger lists the channel that each bay's transmitter was last paired with. */
  readonly bayRfpisAddress: string | undefined;
  /** The warnings and states that can report a fault of the device or of a channel. */
  readonly faultAddresses: readonly string[];
  /** The faults that a value reports. A missing or poor link and a running update are not faults. */
  faultsIn(address: string, value: Value | undefined): Fault[];
  /** Where a channel's link state is found; undefined if there is no such channel. */
  linkAddress(channel: number): string | undefined;
  /** Reads the value at `linkAddress`. Undefined if it makes no sense. */
  isLinked(value: Value | undefined): boolean | undefined;
  /** The method that blinks a channel; undefined if there is no such channel. */
  identifyAddress(channel: number): string | undefined;
}
