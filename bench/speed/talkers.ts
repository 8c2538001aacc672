// The process of the simulators for `speaking`: receivers whose four meters each change ten times a second.
import { catalogueFor } from '../../lib/catalogue';
import { Simulator } from '../../lib/simulator';
import { serve } from './child';
import { clock } from './clock';

const CHANNELS = [1, 2, 3, 4];
const STEP_MS = 100;
/** Each channel is loud for 2 s and then quiet for 3 s, and they take turns. */
const LOUD_STEPS = 20;
const CYCLE_STEPS = 50;
/** No subscription lasts longer than this, whatever it asks for, so each must be renewed many times in a run. */
const QUIRKS = { maxCount: 200, maxLifetime: 15 };

const receivers: Simulator[] = [];
const meterOf = (channel: number) => catalogueFor('mcr4').control('level', channel)?.address ?? '';

function talk(receiver: Simulator, cycles: number, onsets: Record<string, number[]>): Promise<void> {
  let step = 0;
  return new Promise((resolve) => {
    const timer = setInterval(() => {
      for (const channel of CHANNELS) {
        const own = step - 10 * (channel - 1);
        const position = own >= 0 && own < cycles * CYCLE_STEPS ? own % CYCLE_STEPS : CYCLE_STEPS;
        if (position === 0) (onsets[`${receiver.serial}/rx${channel}`] ??= []).push(clock());
        receiver.set(meterOf(channel), (position < LOUD_STEPS ? -20 : -55) + (step % 5));
      }
      if (++step <= (cycles + 1) * CYCLE_STEPS) return;
      clearInterval(timer);
      resolve();
    }, STEP_MS);
  });
}

const commands = {
  /** Gives the ports. */
  async open(count: number): Promise<number[]> {
    for (let number = 1; number <= count; number++) {
      const receiver = new Simulator({ model: 'mcr4', location: `Room ${number}`, quirks: QUIRKS });
      await receiver.start();
      receivers.push(receiver);
    }
    return receivers.map(({ port }) => port);
  },

  /** Gives the times at which each channel got loud, by its topic. The receivers are spread over one step. */
  async talk(cycles: number): Promise<Record<string, number[]>> {
    const onsets: Record<string, number[]> = {};
    await Promise.all(
      receivers.map(async (receiver, index) => {
        await new Promise((resolve) => setTimeout(resolve, (index * STEP_MS) / receivers.length));
        await talk(receiver, cycles, onsets);
      }),
    );
    return onsets;
  },
};

export type TalkerCommands = typeof commands;

serve(commands);
