// Carries out MUTE and GAIN in a room, and words the answer.
import type { WriteOrigin } from '../../client';
import { asSscError, type ErrorCode as FailureCode } from '../../protocol/errors';
import { TOO_LATE, type MuteReport, type SiteAccess, type Target } from '../../site';
import { errorLine, type Gain, type Identify, type Mute } from './commands';
import { onOff } from './feedback';
import type { RoomPlan } from './floor-plan';
import { decibels } from './gains';
import type { Slot } from './numbering';
import type { Room } from './room';

/** Up to here a number that a room lacks is `REFUSED`, since some receiver has it. Beyond, it is `SYNTAX`. */
const MOST_CHANNELS = 4;

export const NOT_SENT = errorLine(
  'TIMEOUT',
  'Not sent: it waited too long, or behind a command that got no answer.',
);

/** `silent` are the ids of the receivers that did not answer. */
export type Answered = (answer: string, silent?: readonly string[]) => void;

function failureLine({ code, message }: { code: FailureCode; message: string }, name?: string): string {
  const reason = name === undefined ? message : `${name}: ${message}`;
  return errorLine(code === 'SSC_TIMEOUT' ? 'TIMEOUT' : code === 'SSC_HELD' ? 'HELD' : 'REFUSED', reason);
}

/** The channel behind a number, or the answer that says why there is none. */
export function slotOf({ obstacle, slots, doubt }: RoomPlan, number: number): Slot | string {
  const slot = slots[number - 1];
  if (slot) return slot;
  if (obstacle !== undefined) return errorLine('REFUSED', obstacle);
  if (number <= slots.length)
    return errorLine('REFUSED', `The receiver that has taken over has no channel for number ${number}.`);
  if (doubt !== undefined) return errorLine('REFUSED', doubt);
  return errorLine(
    number > MOST_CHANNELS ? 'SYNTAX' : 'REFUSED',
    `The room's last channel is ${slots.length}.`,
  );
}

function answerMute(
  { receivers }: RoomPlan,
  { channel }: Mute,
  { payload }: MuteReport,
  done: Answered,
): void {
  // A report on a room also names devices that have no number in it, such as those whose room is unknown.
  const misses = payload.unconfirmed.filter(({ device, room }) =>
    device ? receivers.includes(device.id) : payload.confirmed === 0 || room !== undefined,
  );
  const timeouts = misses.filter(({ code }) => code === 'SSC_TIMEOUT');
  const miss = timeouts[0] ?? misses.find(({ code }) => code === 'SSC_HELD') ?? misses[0];
  const silent = timeouts.flatMap(({ device }) => device?.id ?? []);
  if (miss) done(failureLine(miss, miss.device?.name), silent);
  else if (payload.confirmed === 0) done(errorLine('REFUSED', 'The receiver has left the room.'));
  else done(`OK MUTE ${channel} ${onOff(payload.muted)}`);
}

function answerFailure(error: unknown, device: string | undefined, done: Answered): void {
  const failure = asSscError(error);
  if (failure === TOO_LATE) done(NOT_SENT);
  else done(failureLine(failure), failure.code === 'SSC_TIMEOUT' && device !== undefined ? [device] : []);
}

export function mute(
  site: SiteAccess,
  plan: RoomPlan,
  command: Mute,
  slot: Slot | undefined,
  origin: WriteOrigin,
  done: Answered,
): void {
  const [device, ...others] = plan.receivers;
  const target: Target =
    slot ?? (others.length === 0 && device !== undefined ? { device } : { room: plan.name });
  const action = command.value === 'toggle' ? 'toggle' : command.value ? 'mute' : 'unmute';
  site.execute({ action, target, ...origin }).then(
    (report) => answerMute(plan, command, report, done),
    (error: unknown) => answerFailure(error, undefined, done),
  );
}

export function identify(
  site: SiteAccess,
  command: Identify,
  { device, channel }: Slot,
  origin: WriteOrigin,
  done: Answered,
): void {
  site.execute({ action: 'identify', target: { device, unit: channel }, ...origin }).then(
    () => done(`OK IDENTIFY ${command.channel}`),
    (error: unknown) => answerFailure(error, device, done),
  );
}

export function setGain(
  site: SiteAccess,
  room: Room,
  command: Gain,
  { device, channel }: Slot,
  origin: WriteOrigin,
  done: Answered,
): void {
  const gain = room.gainsOf(device)?.controls[channel - 1];
  if (!gain) {
    done(errorLine('REFUSED', 'The receiver has left the room.'));
    return;
  }
  const value = typeof command.value === 'number' ? `${command.value} dB` : command.value;
  site.execute({ action: 'write', target: { device }, assignments: [[gain.address, value]], ...origin }).then(
    ({ values }) => {
      const level = decibels(gain, values.get(gain.address));
      if (level === null) done(errorLine('REFUSED', 'The receiver answered with something that is no gain.'));
      else done(`OK GAIN ${command.channel} ${level}`);
    },
    (error: unknown) => answerFailure(error, device, done),
  );
}
