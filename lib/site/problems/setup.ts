import { MAX_DEVICES } from '../devices/registry';
import type { MemoryTrouble } from '../storage/store';
import type { Scope } from '../config/scope';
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

/** As in "Line 3", "in line 2" and "lines are left out: 12, 14". */
const LINE_NUMBERS = /(?<=\bline|left out:) \d+(, \d+)*/gi;

const setupProblem = (subject: string, say: Finding['say']): Finding => ({
  id: `setup ${subject}`,
  kind: 'setup',
  say,
});

/** A bad line is the same problem when an edit above it changes its number. */
function unusable(reasons: readonly string[]): Finding[] {
  const subjects = new Set<string>();
  return reasons.map((reason) => {
    let subject = reason.replace(LINE_NUMBERS, '');
    while (subjects.has(subject)) subject += '+';
    subjects.add(subject);
    return setupProblem(subject, (words) => words.badSetting(reason));
  });
}

/** The problems of the site as a whole. No I/O. */
export function examineSetup(setup: Setup, had: (id: string) => boolean): Finding[] {
  const { memory, badSettings, members, rooms, users, searched } = setup;
  const certain = unusable(badSettings);
  if (members >= MAX_DEVICES)
    certain.push(setupProblem('full', (words) => words.tooManyDevices(MAX_DEVICES)));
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
