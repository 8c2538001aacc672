// The process of the simulators: rooms of an MCR 4 and a CHG 4N, each with two microphones out and two docked.
import { SimulatedRoom } from '../../lib/simulator';
import { serve } from './child';
import { clock } from './clock';
import { stallCommands } from './stalls';

const CHANNELS = [1, 2, 3, 4];
const rooms: SimulatedRoom[] = [];
/** What the first receiver has been sent. */
const received: string[] = [];

const devices = () => rooms.flatMap(({ receiver, charger }) => [receiver, charger]);

function record(text: string, direction: string): boolean {
  if (direction === 'in') received.push(text);
  return false;
}

const commands = {
  ...stallCommands,

  async open(count: number) {
    for (let number = 1; number <= count; number++) {
      const receiver = number === 1 ? { network: { drop: record } } : {};
      const room = new SimulatedRoom({ location: `Room ${number}`, taken: [1, 2], receiver });
      await room.start();
      rooms.push(room);
    }
    return rooms.map(({ location, receiver, charger }) => ({
      name: location,
      receiver: receiver.port,
      charger: charger.port,
    }));
  },

  /** The datagrams that the first receiver has got since the last call. */
  takeReceived: () => received.splice(0),

  mutedChannels: () =>
    rooms.flatMap(({ receiver }) => CHANNELS.filter((each) => receiver.get(`/rx${each}/mute_state`))).length,

  unmuteAll(): void {
    for (const { receiver } of rooms)
      for (const each of CHANNELS) receiver.set(`/rx${each}/mute_state`, false);
  },

  /** Keeps this process's own housekeeping out of the measurement that follows. */
  collectGarbage(): void {
    gc?.();
  },

  /** Gives the time. */
  power(on: boolean): number {
    const began = clock();
    for (const device of devices()) {
      if (on) device.powerOn();
      else device.powerOff();
    }
    return began;
  },
};

export type RoomCommands = typeof commands;

serve(commands);
