import type { Family } from '../catalogue/types';

/** How a family differs from the others on the wire. */
export interface Dialect {
  /** Takes `"5"` for a number and `1` for a boolean. */
  readonly converts: boolean;
  /** Moves a value into range instead of refusing it. */
  readonly adapts: boolean;
  /** Adds `desc` and `reason` to a status. */
  readonly explains: boolean;
  /** Adds flags to limits, and gives their numbers as strings. */
  readonly limitsAsText: boolean;
  /** Writes a subscription's xid under an `osc` key of its own. */
  readonly xidApart: boolean;
  /** Writes each value of a notification from the root, so that keys repeat. */
  readonly repeatsKeys: boolean;
  readonly valueInSingleAck: boolean;
  /** Sends the 310 in the same datagram as the last value that `count` allows. */
  readonly endsBesideValue: boolean;
  readonly closesBeforeRestart: boolean;
  readonly batStateAlias: boolean;
}

export const DIALECTS: Record<Family, Dialect> = {
  rack: {
    converts: true,
    adapts: true,
    explains: false,
    limitsAsText: false,
    xidApart: true,
    repeatsKeys: true,
    valueInSingleAck: false,
    endsBesideValue: false,
    closesBeforeRestart: false,
    batStateAlias: true,
  },
  mcr: {
    converts: false,
    adapts: false,
    explains: true,
    limitsAsText: true,
    xidApart: false,
    repeatsKeys: true,
    valueInSingleAck: false,
    endsBesideValue: true,
    closesBeforeRestart: true,
    batStateAlias: false,
  },
  chg: {
    converts: true,
    adapts: false,
    explains: false,
    limitsAsText: false,
    xidApart: true,
    repeatsKeys: false,
    valueInSingleAck: true,
    endsBesideValue: false,
    closesBeforeRestart: false,
    batStateAlias: false,
  },
};
