import { MAX_MEMBERS } from '../devices/roster';
import type { MemoryTrouble } from '../memory/memory';
import type { Scope } from '../scope';
import type { Finding } from './findings';

export interface Setup {
  readonly memory: MemoryTrouble | undefined;
  readonly badSettings: readonly string[];
  readonly members: number;
  readonly rooms: readonly string[];
  /** The nodes that use the site, by id. */
  readonly users: ReadonlyMap<string, { readonly name: string; readonly scope: Scope }>;
  /** Until the search has ended, what is missing may yet be found. */
  readonly searched: boolean;
}

const setupProblem = (subject: string, say: Finding['say']): Finding => ({
  id: `setup ${subject}`,
  kind: 'setup',
  say,
});

/** The problems of the site as a whole. No I/O. */
export function examineSetup(setup: Setup, had: (id: string) => boolean): Finding[] {
  const { memory, badSettings, members, rooms, users, searched } = setup;
  const certain = badSettings.map((reason) => setupProblem(reason, (words) => words.badSetting(reason)));
  if (members >= MAX_MEMBERS)
    certain.push(setupProblem('full', (words) => words.tooManyDevices(MAX_MEMBERS)));
  if (memory) certain.push({ id: 'memory', kind: 'memory', say: (words) => words.memory(memory) });
  const missing =
    members === 0
      ? [setupProblem('empty', (words) => words.noDevices)]
      : [...users].flatMap(([id, { name, scope }]) =>
          scope
            .unmatched(rooms)
            .map((room) => setupProblem(`${id} ${room}`, (words) => words.noSuchRoom(name, room))),
        );
  return [...certain, ...missing.filter(({ id }) => searched || had(id))];
}
