import { parseArgs } from 'node:util';
import { catalogueFor } from '../catalogue';
import { invalid, messageOf, printable, quote } from '../protocol/errors';
import {
  DEFAULT_BIND,
  DEFAULT_SIMULATOR_PORT,
  endpointText,
  parseBind,
  parseListenPort,
  parseMicrophones,
  parseModel,
  SIMULATED_MODELS,
  SimulatedRoom,
  Simulator,
} from '../simulator';
import type { Io } from './io';
import { play, PLAY_HELP } from './play';

const EXIT = { stopped: 0, cannotListen: 1, usage: 2 };
const MAX_COUNT = 5000;

const HELP = `Usage: speechline simulate <model> [options]

Runs simulated devices until interrupted. Models: ${SIMULATED_MODELS.join(', ')}.
A room is an MCR 4, a CHG 4N on the next port, and four handhelds.

  --port <port>      The first UDP port, or 0 for any free ones (default ${DEFAULT_SIMULATOR_PORT})
  --count <number>   How many devices or rooms, on consecutive ports (default 1)
  --bind <address>   The IP address to listen on (default ${DEFAULT_BIND})
  --location <text>  Where they are; several are numbered (a room's default: Room <port>)
  --taken <list>     A room's microphones in use at the start, such as 1,2 or all (default none)
  --play             Play the presenter in a room by typing the lines below
  -h, --help         Show this help

${PLAY_HELP}

Exit code: 0 stopped by a signal, 1 cannot listen, 2 bad arguments.`;

/** What is asked for, not yet started. Undefined when help is asked for. */
function parseArguments(args: string[]) {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      port: { type: 'string', default: String(DEFAULT_SIMULATOR_PORT) },
      count: { type: 'string', default: '1' },
      bind: { type: 'string', default: DEFAULT_BIND },
      location: { type: 'string', default: '' },
      taken: { type: 'string' },
      play: { type: 'boolean', default: false },
      help: { type: 'boolean', short: 'h' },
    },
  });
  if (values.help) return undefined;
  if (positionals.length === 0) throw invalid(`Give a model: ${SIMULATED_MODELS.join(', ')}.`);
  const model = parseModel(positionals.join(' '));
  const bind = parseBind(values.bind);
  const first = parseListenPort(values.port);
  const count = /^\s*\d+\s*$/.test(values.count) ? Number(values.count) : 0;
  if (count < 1 || count > MAX_COUNT) {
    throw invalid(`--count must be a whole number from 1 to ${MAX_COUNT}, not ${quote(values.count)}.`);
  }
  if (model !== 'room' && (values.play || values.taken !== undefined))
    throw invalid('--taken and --play need the model room.');
  const portsEach = model === 'room' ? 2 : 1;
  if (first + count * portsEach - 1 > 65535)
    throw invalid(`${count * portsEach} devices from port ${first} would go past port 65535.`);
  const [place, taken] = [values.location.trim(), parseMicrophones(values.taken)];
  const simulations = Array.from({ length: count }, (_, index) => {
    const location = place === '' ? undefined : count === 1 ? place : `${place} ${index + 1}`;
    const options = { bind, port: first === 0 ? 0 : first + index * portsEach, location, batteries: true };
    return model === 'room' ? new SimulatedRoom({ ...options, taken }) : new Simulator({ ...options, model });
  });
  return { simulations, plays: values.play };
}

function describe(simulation: Simulator | SimulatedRoom): string[] {
  if (simulation instanceof SimulatedRoom) {
    const { receiver, charger, location } = simulation;
    return [receiver, charger].flatMap(describe).map((line) => `${line}, in ${printable(location, 100)}`);
  }
  const { model, bind, port, serial } = simulation;
  return [
    `${catalogueFor(model).label} (${model}) listening on ${endpointText(bind, port)}, serial ${serial}`,
  ];
}

/** Carries out typed lines until the input ends or the command is interrupted. */
async function playLines(rooms: SimulatedRoom[], io: Io, interrupted: Promise<unknown>): Promise<void> {
  io.err(`Type a line such as:\n${PLAY_HELP}`);
  const ended = interrupted.then(() => undefined);
  for (;;) {
    const line = await Promise.race([io.readLine(), ended]);
    if (line === undefined) return;
    if (line.trim() === '') continue;
    try {
      play(rooms, line);
      io.err('Done.');
    } catch (error) {
      io.err(printable(messageOf(error), 300));
    }
  }
}

/** `speechline simulate`, which runs until `interrupted` settles. */
export async function runSimulate(args: string[], io: Io, interrupted: Promise<unknown>): Promise<number> {
  let asked: ReturnType<typeof parseArguments>;
  try {
    asked = parseArguments(args);
  } catch (error) {
    io.err(`${printable(messageOf(error), 300)}\nSee speechline simulate --help.`);
    return EXIT.usage;
  }
  if (!asked) {
    io.out(HELP);
    return EXIT.stopped;
  }
  const { simulations, plays } = asked;
  try {
    // Either all devices start or none does, because a script that reads these lines may rely on each of them.
    for (const simulation of simulations) await simulation.start();
    io.out(simulations.flatMap(describe).join('\n'));
    if (plays)
      await playLines(
        simulations.filter((each) => each instanceof SimulatedRoom),
        io,
        interrupted,
      );
    await interrupted;
    return EXIT.stopped;
  } catch (error) {
    io.err(printable(messageOf(error), 300));
    return EXIT.cannotListen;
  } finally {
    await Promise.all(simulations.map((simulation) => simulation.stop()));
  }
}
