// Counts over the rooms that a page shows.
import type { HoldFacts, ReadinessFacts } from '../wire';
import { stateOf, type Model, type Room } from './model';

export type RoomCounts = Record<ReadinessFacts['state'], number> & {
  /** Those that are judged and not paused. */
  expected: number;
};

/** How many channels are held here, and how many of them cannot be heard. */
export interface HeldCounts {
  channels: number;
  silent: number;
}

export interface Totals {
  rooms: RoomCounts;
  devices: number;
  online: number;
  connecting: number;
  live: number;
  /** The channels that may or may not be live. */
  unknown: number;
  held: HeldCounts;
  /** Whether the holds leave out no channel here, and no device that may be a receiver. */
  allHeld: boolean;
  /** Those that concern these rooms. */
  holds: (HoldFacts & HeldCounts)[];
}

export function countRooms(rooms: readonly Room[]): RoomCounts {
  const counts = { ready: 0, 'not-ready': 0, unknown: 0, paused: 0 };
  for (const { facts } of rooms) if (facts.readiness) counts[facts.readiness.state]++;
  return { ...counts, expected: counts.ready + counts['not-ready'] + counts.unknown };
}

export function totalsOf({ site, rooms, problems }: Model): Totals {
  const roomless = problems.filter(({ room, kind }) => room === null && kind === 'offline').length;
  const totals = {
    devices: roomless,
    online: 0,
    connecting: 0,
    live: 0,
    unknown: 0,
    allHeld: roomless === 0,
  };
  const held = { channels: 0, silent: 0 };
  const byHold = new Map(site?.holds.map((hold) => [hold.name, { ...hold, ...held }]));
  // Two holds may have one name, and then the worse one counts.
  for (const { name, ok } of site?.holds ?? []) {
    const hold = byHold.get(name);
    if (hold && ok !== true && hold.ok !== false) hold.ok = ok;
  }
  for (const device of rooms.flatMap(({ facts }) => facts.devices)) {
    totals.devices++;
    if (device.state === 'online' || device.state === 'connecting') totals[device.state]++;
    if (device.channels.length + device.bays.length === 0) totals.allHeld = false;
    for (const channel of device.channels) {
      const state = stateOf(device, channel, true);
      if (state === 'live' || state === 'unknown') totals[state]++;
      if (channel.heldBy.length === 0) {
        totals.allHeld = false;
        continue;
      }
      for (const counts of [
        held,
        ...[...new Set(channel.heldBy)].flatMap((name) => byHold.get(name) ?? []),
      ]) {
        counts.channels++;
        if (state === 'muted' || state === 'docked' || state === 'away') counts.silent++;
      }
    }
  }
  // A hold also fails by a receiver that has never answered, whose channels nobody can count.
  const failsHere = problems.some(({ kind }) => kind === 'not-muted');
  const holds = [...byHold.values()].filter(
    ({ channels, ok }) => channels > 0 || (failsHere && ok === false),
  );
  return { ...totals, rooms: countRooms(rooms), held, holds };
}
