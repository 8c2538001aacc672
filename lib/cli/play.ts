import { invalid, quote } from '../protocol/errors';
import { isPowerAction, ROOM_ACTIONS, runRoomCommand, type SimulatedRoom } from '../simulator';

export const PLAY_HELP = `  take 1, put-back 1, switch-off 1, switch-on 1    A microphone from 1 to 4, or all
  battery 1 15, health 1 60                        In per cent
  speak 1, speak 1 20                              For 5 seconds, or as many as given
  power-off, power-on, reboot                      Both devices, or add receiver or charger
  room 2 take 1                                    In another room than the first`;

const LINE = /^(?:room\s*(\d+):?\s+)?([a-z]+(?:[\s_-]+(?:back|off|on)\b)?)\s*(.*)$/s;

/** Carries out a typed line, such as "room 2 take 1". */
export function play(rooms: readonly SimulatedRoom[], line: string): void {
  const [, number = '1', verb = '', rest = ''] = LINE.exec(line.trim().toLowerCase()) ?? [];
  const room = rooms[Number(number) - 1];
  if (!room) throw invalid(`The room must be from 1 to ${rooms.length}, not ${quote(number)}.`);
  const action = ROOM_ACTIONS.find((each) => each === verb.replace(/[\s_-]+/, '-'));
  if (!action) throw invalid(`${quote(line.trim())} begins with none of ${ROOM_ACTIONS.join(', ')}.`);
  if (isPowerAction(action)) runRoomCommand(room, action, { unit: rest });
  else if (action === 'battery' || action === 'health' || action === 'speak') {
    const [channel, ...amount] = rest.split(/\s+/);
    runRoomCommand(room, action, { channel, payload: amount.join(' ') });
  } else runRoomCommand(room, action, { channel: rest });
}
