import { covers } from '../protocol/address';
import type { Value } from '../protocol/value';

/** Addresses, containers or wildcards; true stands for every address. */
export type Addresses = true | readonly string[];

/** One switch for each way in which firmware is known, or feared, to misbehave. All are off by default. */
export interface Quirks {
  /** Ends every datagram. */
  terminator?: 'nul' | 'crlf' | 'lf';
  /** Errors are invalid JSON, in one of the two shapes that the guide prints. */
  malformedErrors?: 'doubled-braces' | 'object-as-key';
  /** Text is read and written as Latin-1. */
  latin1?: boolean;
  /** The xid and the errors each get an `osc` key of their own, on every family. */
  repeatedOsc?: boolean;
  numbersAsStrings?: boolean;

  noXid?: boolean;
  noXidOnErrors?: boolean;
  /** Notifications repeat the xid of their subscription. */
  xidOnNotifications?: boolean;

  /** A request with more JSON tokens (2000) is refused whole, with `tokenLimitCode` (413) and no address. */
  tokenLimit?: number;
  tokenLimitCode?: 413 | 414 | 450;
  /** One unknown address fails a request for several, with a 400 that names none. */
  batchFails?: boolean;
  /** A request that calls one of these, such as `/osc/schema`, gets no reply. */
  ignores?: Addresses;
  /** A 404 names the parent of the unknown name. */
  notFoundAtParent?: boolean;
  /** `/osc/schema` answers with one array element for each name. */
  splitSchema?: boolean;

  /** Whether the acknowledgement holds values for its nulls. By default a charger's does, for a single address. */
  valuesInAck?: boolean;
  /** The first values share the acknowledgement's datagram. */
  initialWithAck?: boolean;
  /** The most notifications that a subscription gets, whatever it asks for. */
  maxCount?: number;
  /** The most seconds that a subscription lasts, whatever it asks for. */
  maxLifetime?: number;
  /** The acknowledgement echoes the lifetime and count that were asked for, not those granted. */
  hideLimits?: boolean;
  refuseSubscriptions?: Addresses;
  /**
   * How they are refused: a status at each address (403), `partial` (210 with `failed_addresses`), `whole` (454 at
   * `/osc/state/subscribe`, nothing accepted), `silent` (no reply at all) or `acknowledged` (but never served).
   */
  refusal?: number | 'partial' | 'whole' | 'silent' | 'acknowledged';
  /** A subscription to several addresses gets 414. */
  oneAddressPerSubscription?: boolean;
  renewalWithoutValues?: boolean;
  /** A client keeps its slot until the next restart, even after it cancels or closes. */
  leakSlots?: boolean;

  /** What transmitter values give without a link: a status (424), or zeros, false and empty text. */
  unlinked?: number | 'zeros';
  /** The status for a read or subscription whose precondition is unmet, such as pairing progress while idle. */
  unmetReads?: number;
  /** The MCR has a firmware package, without which it refuses to start an update. */
  firmwareUploaded?: boolean;
  /** Whether `bat_state` answers as `bat_lifetime` or `bat_gauge`. By default only the rack's does. */
  batStateAlias?: boolean;
  /** The rack's `bat_type` answers as `bat_ type`. */
  misspeltBatType?: boolean;
  product?: string;
  missing?: readonly string[];
  /** Writable, subscribable methods that no catalogue has, with their first values. */
  extra?: Readonly<Record<string, Value>>;
  /** Writes get 405, whatever the limits say. */
  notAllowed?: Addresses;
  /** Writes change nothing, and are answered with the old value. */
  stuck?: Addresses;
  /** Writes change nothing, but are answered with the written value. */
  echoes?: Addresses;
  /** For this long after a write, a read still gives the old value. */
  staleReadMs?: number;
  /**
   * A write to the mute of a channel without a link is `refused` with 424, `ignored` although the reply confirms it, or
   * kept and then `forgotten` when the channel links.
   */
  muteWithoutLink?: 'refused' | 'ignored' | 'forgotten';
  /** Every request gets 503: at each of its addresses, or once and `unaddressed`. */
  unavailable?: boolean | 'unaddressed';
  /** In standby the device is not silent. It `answers` reads and changes nothing, or `refuses` everything with 503. */
  asleep?: 'answers' | 'refuses';
  /** How long the device is silent after a Wake-on-LAN packet (0). */
  wakeMs?: number;

  /** The pause between a charger's arrays when a bay changes. */
  bayDelayMs?: number;
  /** The order of those arrays. Listed names (`bat_gauge`) go first; by default `active` leads. */
  bayOrder?: 'active-last' | readonly string[];
  /** How long a restart takes (2000). */
  rebootMs?: number;
}

/** Read at each use, so that a test can change its switches while the device runs. */
export interface HasQuirks {
  readonly quirks: Quirks;
}

export function isListed(addresses: Addresses | undefined, address: string): boolean {
  if (!addresses) return false;
  return addresses === true || addresses.some((pattern) => covers(pattern, address));
}
