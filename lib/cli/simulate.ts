import { parseArgs } from 'node:util';
import { catalogueFor } from '../catalogue';
import { KNOWN_MODELS } from '../catalogue/types';
import { invalid, messageOf, printable, quote } from '../protocol/errors';
import { parseDeviceModel as parseModel } from '../simulator/options';
import { IDENTITY } from '../protocol/osc';
import {
  DEFAULT_BIND,
  DEFAULT_SIMULATOR_PORT,
  endpointText,
  parseBind,
  parseListenPort,
  Simulator,
} from '../simulator';

type Io = Record<'out' | 'err', (text: string) => void>;

const EXIT = { stopped: 0, cannotListen: 1, usage: 2 };
const MAX_COUNT = 5000;

const HELP = `Usage: speechline simulate <model> [options]

Runs simulated devices until interrupted. Models: ${KNOWN_MODELS.join(', ')}.

  --port <port>      The first UDP port, or 0 for any free ones (default ${DEFAULT_SIMULATOR_PORT})
  --count <number>   How many devices, on consecutive ports (default 1)
  --bind <address>   The IP address to listen on (default ${DEFAULT_BIND})
  -h, --help         Show this help

Exit code: 0 stopped by a signal, 1 cannot listen, 2 bad arguments.`;

/** The devices asked for, not yet started. Undefined when help is asked for. */
function parseArguments(args: string[]): Simulator[] | undefined {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      port: { type: 'string', default: String(DEFAULT_SIMULATOR_PORT) },
      count: { type: 'string', default: '1' },
      bind: { type: 'string', default: DEFAULT_BIND },
      help: { type: 'boolean', short: 'h' },
    },
  });
  if (values.help) return undefined;
  if (positionals.length === 0) throw invalid(`Give a model: ${KNOWN_MODELS.join(', ')}.`);
  const model = parseModel(positionals.join(' '));
  const bind = parseBind(values.bind);
  const first = parseListenPort(values.port);
  const count = /^\s*\d+\s*$/.test(values.count) ? Number(values.count) : 0;
  if (count < 1 || count > MAX_COUNT) {
    throw invalid(`--count must be a whole number from 1 to ${MAX_COUNT}, not ${quote(values.count)}.`);
  }
  if (first + count - 1 > 65535)
    throw invalid(`${count} devices from port ${first} would go past port 65535.`);
  return Array.from(
    { length: count },
    (_, index) => new Simulator({ model, bind, port: first === 0 ? 0 : first + index, batteries: true }),
  );
}

function describe(simulator: Simulator): string {
  const { model, bind, port } = simulator;
  const serial = simulator.get(IDENTITY.serial) as string;
  return `${catalogueFor(model).label} (${model}) listening on ${endpointText(bind, port)}, serial ${serial}`;
}

/** `speechline simulate`, which runs until `interrupted` settles. */
export async function runSimulate(args: string[], io: Io, interrupted: Promise<unknown>): Promise<number> {
  let simulators: Simulator[] | undefined;
  try {
    simulators = parseArguments(args);
  } catch (error) {
    io.err(`${printable(messageOf(error), 300)}\nSee speechline simulate --help.`);
    return EXIT.usage;
  }
  if (!simulators) {
    io.out(HELP);
    return EXIT.stopped;
  }
  try {
    // All or none: a script that reads these lines may rely on every device.
    for (const simulator of simulators) await simulator.start();
    io.out(simulators.map(describe).join('\n'));
    await interrupted;
    return EXIT.stopped;
  } catch (error) {
    io.err(printable(messageOf(error), 300));
    return EXIT.cannotListen;
  } finally {
    await Promise.all(simulators.map((simulator) => simulator.stop()));
  }
}
