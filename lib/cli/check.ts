import { parseArgs } from 'node:util';
import { KNOWN_MODELS } from '../catalogue/types';
import { parseEndpoint } from '../protocol/endpoint';
import { invalid, messageOf, printable, quote } from '../protocol/errors';
import { inspect } from './check/inspect';
import { formatReport } from './check/report';
import { codeOf, Wire } from './check/wire';

interface Io {
  out(text: string): void;
  err(text: string): void;
}

const EXIT = { matches: 0, differs: 1, usage: 2, unfinished: 3 };

const HELP = `Usage: speechline check <host[:port]> [options]

Compares a device with the catalogue, and reports how it behaves. It only reads and
subscribes. Serial numbers and addresses are masked, so the report can be published.

  --json             Print the report as JSON
  --model <model>    Compare with ${KNOWN_MODELS.join(', ')}, whatever the product says
  --timeout <ms>     Wait this long for an answer, three times (default 1000)
  --gap <ms>         Least time between datagrams (default 25)
  --max-time <s>     Ask nothing new after this long (default 55)
  -h, --help         Show this help

Exit code: 0 no differences, 1 differences, 2 bad arguments, 3 no answer or incomplete.`;

function wholeNumber(option: string, text: string, min: number, max: number): number {
  const value = /^\s*\d+\s*$/.test(text) ? Number(text) : NaN;
  if (value >= min && value <= max) return value;
  throw invalid(`--${option} must be a whole number from ${min} to ${max}, not ${quote(text)}.`);
}

/** Undefined when help is asked for. */
function parseArguments(args: string[]) {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      json: { type: 'boolean', default: false },
      model: { type: 'string' },
      timeout: { type: 'string', default: '1000' },
      gap: { type: 'string', default: '25' },
      'max-time': { type: 'string', default: '55' },
      help: { type: 'boolean', short: 'h' },
    },
  });
  if (values.help) return undefined;
  const [host, ...others] = positionals;
  if (host === undefined || others.length > 0) throw invalid('Give one device, as host or host:port.');
  const model = KNOWN_MODELS.find((known) => known === values.model?.trim().toLowerCase());
  if (values.model !== undefined && !model) {
    throw invalid(`--model must be one of ${KNOWN_MODELS.join(', ')}, not ${quote(values.model)}.`);
  }
  const pace = {
    timeout: wholeNumber('timeout', values.timeout, 1, 60_000),
    gap: wholeNumber('gap', values.gap, 0, 10_000),
    budget: wholeNumber('max-time', values['max-time'], 1, 3600) * 1000,
  };
  return { endpoint: parseEndpoint(host), json: values.json, model, pace };
}

type Settings = NonNullable<ReturnType<typeof parseArguments>>;

function noAnswer(io: Io, cause: string | undefined): number {
  io.err(
    `The device does not answer${cause ? ` (${cause})` : ''}. Check the host and port, ` +
      'that the device is on and not in standby, and that no firewall blocks UDP.',
  );
  return EXIT.unfinished;
}

async function check({ endpoint, json, model, pace }: Settings, io: Io): Promise<number> {
  io.err('Contacting the device');
  const wire = await Wire.open(endpoint, pace).catch(codeOf);
  if (typeof wire === 'string') return noAnswer(io, wire);
  try {
    const report = await inspect(wire, endpoint.host, model, (text) => io.err(text));
    if (!report) return noAnswer(io, wire.socketError);
    io.out(json ? JSON.stringify(report, null, 2) : formatReport(report));
    if (report.incomplete.length > 0) return EXIT.unfinished;
    return report.differences.length > 0 ? EXIT.differs : EXIT.matches;
  } finally {
    wire.close();
  }
}

/** `speechline check`. Each text passed to `io` is a line or several, without the last line break. */
export async function runCheck(args: string[], io: Io): Promise<number> {
  let settings: Settings | undefined;
  try {
    settings = parseArguments(args);
  } catch (error) {
    io.err(`${printable(messageOf(error), 300)}\nSee speechline check --help.`);
    return EXIT.usage;
  }
  if (settings) return check(settings, io);
  io.out(HELP);
  return EXIT.matches;
}
