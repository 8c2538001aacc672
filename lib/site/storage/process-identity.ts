// Tells whether the process that wrote a lock still runs, where the system can say so.
import fs from 'node:fs';
import { hostname } from 'node:os';
import { codeOf } from './files';
import { fields, number, orNull, text, type ShapeOf } from './shape';

export const processIdentity = fields({
  host: text,
  pid: number,
  /** Where the pid has its meaning: on Linux one boot and one container, and elsewhere the host. */
  pidScope: orNull(text),
  /** On Linux, this tells the process from a later one with the same pid. */
  startedAt: orNull(text),
});
export type ProcessIdentity = ShapeOf<typeof processIdentity>;

function statusOf(pid: number): { isZombie: boolean; startedAt: string | null } {
  try {
    const stat = fs.readFileSync(`/proc/${pid}/stat`, 'utf8');
    // The program's name comes before these columns, and may hold spaces and brackets.
    const columns = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return { isZombie: columns[0] === 'Z', startedAt: columns[19] ?? null };
  } catch {
    return { isZombie: false, startedAt: null };
  }
}

function pidScope(): string | null {
  if (process.platform !== 'linux') return hostname();
  try {
    // A container may have been given the /proc of its host, whose pids are not ours.
    if (fs.readlinkSync('/proc/self') !== String(process.pid)) return null;
    const boot = fs.readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
    return `${boot} ${fs.readlinkSync('/proc/self/ns/pid')}`;
  } catch {
    return null;
  }
}

export function thisProcess(): ProcessIdentity {
  const { pid } = process;
  return { host: hostname(), pid, pidScope: pidScope(), startedAt: statusOf(pid).startedAt };
}

export function stateOfProcess(other: ProcessIdentity): 'running' | 'gone' | 'unknown' {
  if (other.pidScope === null || other.pidScope !== pidScope() || other.pid < 1) return 'unknown';
  try {
    // Signal 0 sends nothing, and only checks that the process exists.
    process.kill(other.pid, 0);
  } catch (error) {
    if (codeOf(error) === 'ESRCH') return 'gone';
  }
  const { isZombie, startedAt } = statusOf(other.pid);
  if (startedAt === null) return 'unknown';
  return startedAt === other.startedAt && !isZombie ? 'running' : 'gone';
}
