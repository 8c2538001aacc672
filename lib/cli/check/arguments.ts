import { parseArgs } from 'node:util';
import { KNOWN_MODELS } from '../../catalogue/types';
import { formatEndpoint, parseEndpoint, type Endpoint } from '../../protocol/endpoint';
import { invalid, quote } from '../../protocol/errors';
import { DEFAULT_PACE } from './raw-connection';

export const HELP = `Usage: speechline check <host[:port]>... [options]

Compares devices with the catalogue, and reports how they behave. Without --guided it only
reads and subscribes. Serial numbers and addresses are masked, so the report can be published.

  --guided           Then try muting and docking with you. It asks before it writes, and puts
                     back what it changed. Name a receiver and its charger
  --json             Print the report as JSON
  --model <model>    Compare with ${KNOWN_MODELS.join(', ')}, whatever the product says
  --timeout <ms>     Wait this long for an answer, three times (default 1000)
  --gap <ms>         Least time between datagrams (default 25)
  --max-time <s>     Ask a device nothing new after this long (default 55)
  -h, --help         Show this help

Exit code: 0 no differences, 1 differences, 2 bad arguments, 3 no answer or incomplete.`;

function wholeNumber(option: string, text: string, min: number, max: number): number {
  const value = /^\s*\d+\s*$/.test(text) ? Number(text) : NaN;
  if (value >= min && value <= max) return value;
  throw invalid(`--${option} must be a whole number from ${min} to ${max}, not ${quote(text)}.`);
}

/** Each device once, in the order given. */
function parseHosts(positionals: readonly string[]): Endpoint[] {
  const hosts = positionals.flatMap((text) => text.split(/[,;]/)).filter((text) => text.trim() !== '');
  if (hosts.length === 0 || hosts.some((host) => /^\s*\d+\s*$/.test(host))) {
    throw invalid('Give one device or several, each as host or host:port.');
  }
  const endpoints = hosts.map((host) => parseEndpoint(host));
  return [...new Map(endpoints.map((endpoint) => [formatEndpoint(endpoint), endpoint])).values()];
}

/** Undefined when help is asked for. */
export function parseArguments(args: string[]) {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      guided: { type: 'boolean', default: false },
      json: { type: 'boolean', default: false },
      model: { type: 'string' },
      timeout: { type: 'string', default: String(DEFAULT_PACE.timeout) },
      gap: { type: 'string', default: String(DEFAULT_PACE.gap) },
      'max-time': { type: 'string', default: String(DEFAULT_PACE.budget / 1000) },
      help: { type: 'boolean', short: 'h' },
    },
  });
  if (values.help) return undefined;
  const endpoints = parseHosts(positionals);
  const model = KNOWN_MODELS.find((known) => known === values.model?.trim().toLowerCase());
  if (values.model !== undefined && !model) {
    throw invalid(`--model must be one of ${KNOWN_MODELS.join(', ')}, not ${quote(values.model)}.`);
  }
  const pace = {
    timeout: wholeNumber('timeout', values.timeout, 1, 60_000),
    gap: wholeNumber('gap', values.gap, 0, 10_000),
    budget: wholeNumber('max-time', values['max-time'], 1, 3600) * 1000,
  };
  return { endpoints, guided: values.guided, json: values.json, model, pace };
}

export type Settings = NonNullable<ReturnType<typeof parseArguments>>;
