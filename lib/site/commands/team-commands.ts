// Acknowledging problems and pausing rooms. Each command throws an SscError that says why it cannot be carried out.
import type { Actor } from '../../client';
import { invalid, printable, quote, SscError } from '../../protocol/errors';
import { byPlace, longName, placeOf } from '../config/place';
import { MAX_NOTE_LENGTH, MAX_PERSON_LENGTH } from '../config/remarks';
import { tidyName, type Scope } from '../config/scope';
import { wallTimeIn } from '../config/wall-time';
import { faultKey } from '../model/device';
import type { Finding, OpenProblem, Remark } from '../model/entities';
import type { SiteModel } from '../model/model';
import type { Room } from '../model/rooms';
import { placeOfFinding } from '../model/snapshots';
import type { Command, RoomTarget } from './command';

const LONGEST_PAUSE_DAYS = 366;
const MAX_SUGGESTED = 5;

function textIn(given: unknown, what: string, maxLength: number): string | null {
  if (given === undefined || given === null) return null;
  if (typeof given !== 'string' && typeof given !== 'number')
    throw invalid(`The ${what} must be text, not ${quote(given)}.`);
  const text = tidyName(String(given));
  if (text.length > maxLength)
    throw invalid(`The ${what} has ${text.length} characters, and may have ${maxLength} at most.`);
  return text || null;
}

function remarkOf(by: Actor, note: unknown): Remark {
  return {
    by: textIn(by.name, 'name', MAX_PERSON_LENGTH),
    note: textIn(note, 'note', MAX_NOTE_LENGTH),
    at: performance.now(),
  };
}

function problemWithId(model: SiteModel, scope: Scope, id: string): [string, OpenProblem, Finding] {
  for (const [key, problem] of model.problems) {
    const { finding } = problem;
    if (problem.id === id && finding && scope.concerns(placeOfFinding(finding)))
      return [key, problem, finding];
  }
  throw invalid(`These rooms have no open problem with the id ${quote(id)}. It may have ended.`);
}

function roomMeantBy({ rooms }: SiteModel, scope: Scope, target: RoomTarget): Room {
  const name = 'roomId' in target ? target.roomId : target.room;
  const candidates = 'roomId' in target ? [rooms.get(name) ?? []].flat() : rooms.meantBy(name);
  const meant = candidates.filter((room) => scope.concerns(room)).sort(byPlace);
  const [room] = meant;
  if (!room) throw new SscError('SSC_NO_DEVICE', `There is no room ${quote(name)} among these rooms.`);
  if (meant.length === 1) return room;
  const names = meant.slice(0, MAX_SUGGESTED).map((each) => printable(longName(each)));
  throw invalid(
    `${quote(name)} means ${meant.length} rooms. Name one with its building, such as ${names.join(' or ')}.`,
  );
}

function endOfPause(given: unknown): number {
  const until = wallTimeIn(given);
  const what = 'The end of the pause';
  if (until === undefined)
    throw invalid(`${what} must be a date such as 2027-01-15 or 2027-01-15 08:00, not ${quote(given)}.`);
  const date = typeof given === 'string' ? quote(given) : new Date(until).toISOString();
  if (until <= Date.now()) throw invalid(`${what}, ${date}, has passed.`);
  if (until > Date.now() + LONGEST_PAUSE_DAYS * 86_400_000)
    throw invalid(`${what}, ${date}, is more than a year away.`);
  return until;
}

/** An update or settings fault may never clear, so it counts as ended until the device reports it afresh. */
function dismissFaults(model: SiteModel, { device, channel }: Finding): void {
  if (!device) return;
  const lasting = device.faults.filter(
    (fault) => fault.channel === (channel ?? null) && fault.kind !== 'hardware',
  );
  device.dismissedFaults = [...new Set([...device.dismissedFaults, ...lasting.map(faultKey)])];
  model.markDevice(device);
}

export function acknowledge(
  model: SiteModel,
  scope: Scope,
  command: Command<'acknowledge' | 'unacknowledge'>,
): void {
  const [key, problem, finding] = problemWithId(model, scope, command.target.problem);
  problem.acknowledged = command.action === 'acknowledge' ? remarkOf(command.by, command.note) : null;
  if (problem.acknowledged && finding.kind === 'device-fault') dismissFaults(model, finding);
  model.dirty.causes.set(key, { late: false, by: command.by });
  model.markProblem(key);
  model.saveSoon();
}

/** A second pause of a room takes the place of the first. Resuming a room that is not paused does nothing. */
export function pause(model: SiteModel, scope: Scope, command: Command<'pause' | 'resume'>): void {
  const room = roomMeantBy(model, scope, command.target);
  const details = command.action === 'pause' && {
    ...placeOf(room),
    ...remarkOf(command.by, command.note),
    until: endOfPause(command.until),
  };
  model.setPause(room.id, details || null);
  model.dirty.causes.set(room, { late: false, by: command.by });
}
