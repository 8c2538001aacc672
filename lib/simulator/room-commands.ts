import { invalid, quote } from '../protocol/errors';
import { runCommand, type Command } from './commands';
import { parseMicrophones } from './options';
import type { SimulatedRoom } from './room';
import type { Simulator } from './simulator';

export type RoomCommand = Command & { unit?: unknown };

const WITH_MICROPHONE = {
  take: (room, number) => room.take(number),
  'put-back': (room, number) => room.putBack(number),
  'switch-off': (room, number) => room.switchOff(number),
  'switch-on': (room, number) => room.switchOn(number),
  speak: (room, number, seconds) => room.receiver.speak(number, seconds),
  battery: (room, number, percent) => room.setBattery(number, percent),
  health: (room, number, percent) => room.setHealth(number, percent),
} satisfies Record<string, (room: SimulatedRoom, number: number, payload: unknown) => void>;

const POWER = ['power-off', 'power-on', 'reboot'] as const;

type PowerAction = (typeof POWER)[number];
export type RoomAction = keyof typeof WITH_MICROPHONE | PowerAction;
export const ROOM_ACTIONS = [...Object.keys(WITH_MICROPHONE), ...POWER] as RoomAction[];

export function isPowerAction(action: RoomAction): action is PowerAction {
  return POWER.some((each) => each === action);
}

/** Undefined if none is named. */
function namedUnit(room: SimulatedRoom, unit: unknown): Simulator | undefined {
  const name = typeof unit === 'string' ? unit.trim().toLowerCase() : (unit ?? '');
  if (name === 'receiver' || name === 'charger') return room[name];
  if (name === '') return undefined;
  throw invalid(`The unit must be receiver or charger, not ${quote(unit)}.`);
}

/** Performs an action, or without one changes a value of one device. Throws, having changed nothing, if it cannot. */
export function runRoomCommand(
  room: SimulatedRoom,
  action: RoomAction | undefined,
  command: RoomCommand,
): void {
  if (action === undefined) {
    const ofBays = typeof command.topic === 'string' && /^[\s/]*bays\b/i.test(command.topic);
    runCommand(namedUnit(room, command.unit) ?? (ofBays ? room.charger : room.receiver), undefined, command);
  } else if (isPowerAction(action)) {
    const unit = namedUnit(room, command.unit);
    for (const each of unit ? [unit] : [room.receiver, room.charger]) runCommand(each, action, command);
  } else {
    const numbers = parseMicrophones(command.channel ?? command.bay);
    if (numbers.length === 0) throw invalid('Name the microphone by its channel: 1 to 4, or all.');
    for (const number of numbers) WITH_MICROPHONE[action](room, number, command.payload);
  }
}
