// Carries out MUTE and GAIN in a room, and words the answer.
import type { ErrorCode as FailureCode } from '../../protocol/errors';
import type { MuteReport, SiteAccess, Target } from '../../site';
import { errorLine, type Gain, type Mute } from './commands';
import { onOff } from './feedback';
import type { RoomPlan } from './floor-plan';
import type { Slot } from './numbering';
import type { Room } from './room';

/** Up to here a number that a room lacks is `REFUSED`, since some receiver has it. Beyond, it is `SYNTAX`. */
const MOST_CHANNELS = 4;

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
  const misses = payload.unconfirmed.filter(({ device }) => device === null || receivers.includes(device.id));
  const timeouts = misses.filter(({ code }) => code === 'SSC_TIMEOUT');
  const miss = timeouts[0] ?? misses.find(({ code }) => code === 'SSC_HELD') ?? misses[0];
  const silent = timeouts.flatMap(({ device }) => device?.id ?? []);
  if (miss) done(failureLine(miss, miss.device?.name), silent);
  else if (payload.confirmed === 0) done(errorLine('REFUSED', 'The receiver has left the room.'));
  else done(`OK MUTE ${channel} ${onOff(payload.muted)}`);
}

export function mute(
  site: SiteAccess,
  plan: RoomPlan,
  command: Mute,
  slot: Slot | undefined,
  done: Answered,
): void {
  const [device, ...others] = plan.receivers;
  const target: Target =
    slot ?? (others.length === 0 && device !== undefined ? { device } : { room: plan.name });
  site.mute(target, command.value, (report) => answerMute(plan, command, report, done));
}

export function setGain(room: Room, command: Gain, { device, channel }: Slot, done: Answered): void {
  const gains = room.gainsOf(device);
  if (!gains) done(errorLine('REFUSED', 'The receiver has left the room.'));
  gains?.set(channel, command.value, (result) => {
    const { error } = result;
    if (error) done(failureLine(error), error.code === 'SSC_TIMEOUT' ? [device] : []);
    else if (result.value === null)
      done(errorLine('REFUSED', 'The receiver answered with something that is no gain.'));
    else done(`OK GAIN ${command.channel} ${result.value}`);
  });
}
