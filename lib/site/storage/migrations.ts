// Brings a memory of any released format to the present one. Fields that have a default need no step here.
import { createHash } from 'node:crypto';
import { isRecord } from '../../protocol/value';
import { FORMAT, type ListName } from './format';

/** A memory whose lists are there, but whose records have not been checked. */
export type RawMemory = { format: number; searchedWith?: unknown } & Record<ListName, unknown[]>;

/** Format 1 knew a problem only by its kind and subject. The id is derived, so it is the same at every start. */
function giveProblemsIds(memory: RawMemory): RawMemory {
  const problems = memory.problems.map((problem) => {
    if (!isRecord(problem)) return problem;
    const id = createHash('sha256').update(JSON.stringify(problem)).digest('hex').slice(0, 16);
    return { ...problem, key: problem.id, id };
  });
  return { ...memory, problems };
}

/** The step at index 0 takes format 1 to format 2, and so on. */
const STEPS = [giveProblemsIds];

export function migrate(memory: RawMemory): RawMemory {
  return { ...STEPS.slice(memory.format - 1).reduce((older, step) => step(older), memory), format: FORMAT };
}
