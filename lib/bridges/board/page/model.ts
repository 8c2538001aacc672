// Orders what the server has said for showing. It makes no judgement: problems come from the site.
import type { ChannelFacts, DeviceFacts, Facts, Kind, ProblemFacts, RoomFacts, SiteFacts } from '../wire';

const collator = new Intl.Collator('en', { numeric: true });
const URGENT: readonly Kind[] = ['not-muted', 'left-muted', 'offline', 'device-fault'];
const NO_PROBLEMS: readonly ProblemFacts[] = [];

export type MicrophoneState = 'live' | 'muted' | 'docked' | 'away' | 'standby' | 'unknown';

/** It stays the same object while the room and its problems do, so that only what changed is drawn again. */
export interface Room {
  readonly facts: RoomFacts;
  readonly problems: readonly ProblemFacts[];
}

export interface Model {
  readonly site: SiteFacts | undefined;
  /** By urgency, then by room. */
  readonly problems: readonly (readonly [key: string, ProblemFacts])[];
  readonly rooms: readonly Room[];
}

export const EMPTY: Model = { site: undefined, problems: [], rooms: [] };

/** `current` is false while the page is not sure to hear of changes. */
export function stateOf(device: DeviceFacts, channel: ChannelFacts, current: boolean): MicrophoneState {
  if (current && device.state === 'standby') return 'standby';
  if (!current || device.state !== 'online' || channel.linked === null) return 'unknown';
  if (!channel.linked) return channel.transmitter?.state === 'docked' ? 'docked' : 'away';
  if (channel.muted === null) return 'unknown';
  return channel.muted ? 'muted' : 'live';
}

/** Whether a channel without a link will be muted when it gets one. */
export function isMutedUnheard(state: MicrophoneState, { muted }: ChannelFacts): boolean {
  return muted === true && (state === 'docked' || state === 'away');
}

/** A battery can wait for the next round. These cannot. */
export function severityOf(problem: ProblemFacts | undefined): 'urgent' | 'warning' | undefined {
  return problem && (URGENT.includes(problem.kind) ? 'urgent' : 'warning');
}

export function buildModel(all: ReadonlyMap<string, Facts>, before: Model): Model {
  let site: SiteFacts | undefined;
  const problems: [string, ProblemFacts][] = [];
  const rooms = new Map<string, RoomFacts>();
  for (const [key, facts] of all) {
    if (facts.type === 'site') site = facts;
    else if (facts.type === 'problem') problems.push([key, facts]);
    else rooms.set(facts.name, facts);
  }
  problems.sort(
    ([, a], [, b]) =>
      a.rank - b.rank || collator.compare(a.room ?? '', b.room ?? '') || collator.compare(a.text, b.text),
  );
  const byRoom = new Map<string | null, ProblemFacts[]>();
  for (const [, problem] of problems)
    byRoom.set(problem.room, [...(byRoom.get(problem.room) ?? []), problem]);

  const earlier = new Map(before.rooms.map((room) => [room.facts.name, room]));
  const sameNames = earlier.size === rooms.size && [...rooms.keys()].every((name) => earlier.has(name));
  const names = sameNames ? [...earlier.keys()] : [...rooms.keys()].sort(collator.compare);
  const roomNamed = (name: string): Room | [] => {
    const [facts, own, was] = [rooms.get(name), byRoom.get(name) ?? NO_PROBLEMS, earlier.get(name)];
    if (!facts) return [];
    const sameProblems =
      was?.problems.length === own.length && own.every((one, i) => one === was.problems[i]);
    return was?.facts === facts && sameProblems ? was : { facts, problems: own };
  };
  return { site, problems, rooms: names.flatMap(roomNamed) };
}

export interface Totals {
  devices: number;
  online: number;
  connecting: number;
  live: number;
  /** By the name of each hold: how many channels it has here, and how many of them cannot be heard. */
  holds: Map<string, { channels: number; silent: number }>;
}

export function totalsOf({ rooms, problems }: Model): Totals {
  const roomless = problems.filter(([, { room, kind }]) => room === null && kind === 'offline').length;
  const totals: Totals = { devices: roomless, online: 0, connecting: 0, live: 0, holds: new Map() };
  for (const device of rooms.flatMap(({ facts }) => facts.devices)) {
    totals.devices++;
    if (device.state === 'online' || device.state === 'connecting') totals[device.state]++;
    for (const channel of device.channels) {
      const state = stateOf(device, channel, true);
      if (state === 'live') totals.live++;
      for (const name of new Set(channel.heldBy)) {
        const hold = totals.holds.get(name) ?? { channels: 0, silent: 0 };
        hold.channels++;
        if (state === 'muted' || state === 'docked' || state === 'away') hold.silent++;
        totals.holds.set(name, hold);
      }
    }
  }
  return totals;
}
