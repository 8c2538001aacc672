// Orders what the server has said for showing. It makes no judgement: problems and readiness come from the site.
import type { ChannelFacts, DeviceFacts, Facts, Kind, ProblemFacts } from '../wire';
import type { ReadinessFacts, RoomFacts, SiteFacts } from '../wire';

const collator = new Intl.Collator('en', { numeric: true });
const URGENT: readonly Kind[] = ['not-muted', 'left-muted', 'offline', 'device-fault'];
const NO_PROBLEMS: readonly ProblemFacts[] = [];

export type MicrophoneState = 'live' | 'muted' | 'docked' | 'away' | 'standby' | 'unknown';

/** It stays the same object while the room and its problems do, so that only what changed is drawn again. */
export interface Room {
  readonly facts: RoomFacts;
  readonly problems: readonly ProblemFacts[];
  /** Why it is not ready, apart from a hold or a pause, which are shown in their own way. */
  readonly reasons: ReadinessFacts['reasons'];
}

export interface Building {
  /** Null for the rooms that have none. */
  readonly name: string | null;
  readonly rooms: readonly Room[];
}

export interface Model {
  readonly site: SiteFacts | undefined;
  /** By urgency, then by room. Those that somebody has taken on come last. */
  readonly problems: readonly ProblemFacts[];
  readonly rooms: readonly Room[];
  readonly buildings: readonly Building[];
}

export const EMPTY: Model = { site: undefined, problems: [], rooms: [], buildings: [] };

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

/** Of the worst of these. A battery can wait for the next round, and the urgent kinds cannot. */
export function severityOf(problems: readonly ProblemFacts[]): 'urgent' | 'warning' | undefined {
  if (problems.length === 0) return undefined;
  return problems.some(({ kind }) => URGENT.includes(kind)) ? 'urgent' : 'warning';
}

export const hasOpenProblem = ({ problems }: Room) => problems.some(({ paused }) => !paused);
export const needsAttention = (room: Room) => room.reasons.length > 0 || hasOpenProblem(room);

/** What has no building comes last. */
function byBuilding(a: { building: string | null }, b: typeof a): number {
  const unplaced = Number(a.building === null) - Number(b.building === null);
  return unplaced || collator.compare(a.building ?? '', b.building ?? '');
}

function byUrgency(a: ProblemFacts, b: ProblemFacts): number {
  return (
    Number(a.acknowledged !== null) - Number(b.acknowledged !== null) ||
    a.rank - b.rank ||
    byBuilding(a, b) ||
    collator.compare(a.room ?? '', b.room ?? '') ||
    collator.compare(a.text, b.text)
  );
}

function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string | null) {
  const groups = new Map<string | null, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}

function roomOf(facts: RoomFacts, problems: readonly ProblemFacts[], was: Room | undefined): Room {
  const sameProblems =
    was?.problems.length === problems.length && problems.every((one, i) => one === was.problems[i]);
  if (was?.facts === facts && sameProblems) return was;
  const reasons = facts.readiness?.reasons.filter(({ kind }) => kind !== 'held' && kind !== 'paused') ?? [];
  return { facts, problems, reasons };
}

export function buildModel(all: ReadonlyMap<string, Facts>, before: Model): Model {
  let site: SiteFacts | undefined;
  const problems: ProblemFacts[] = [];
  const byId = new Map<string, RoomFacts>();
  for (const facts of all.values()) {
    if (facts.type === 'site') site = facts;
    else if (facts.type === 'problem') problems.push(facts);
    else byId.set(facts.id, facts);
  }
  const byRoom = groupBy(problems.sort(byUrgency), ({ roomId }) => roomId);
  // Sorting a thousand names at every change of a battery would be felt.
  const sameRooms =
    before.rooms.length === byId.size && before.rooms.every(({ facts }) => byId.has(facts.id));
  const sorted = sameRooms
    ? before.rooms.flatMap(({ facts }) => byId.get(facts.id) ?? [])
    : [...byId.values()].sort((a, b) => byBuilding(a, b) || collator.compare(a.name, b.name));
  const rooms = sorted.map((facts, i) => roomOf(facts, byRoom.get(facts.id) ?? NO_PROBLEMS, before.rooms[i]));
  const groups = groupBy(rooms, ({ facts }) => facts.building);
  return { site, problems, rooms, buildings: Array.from(groups, ([name, rooms]) => ({ name, rooms })) };
}
