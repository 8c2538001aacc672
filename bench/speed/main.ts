import { spawnSync } from 'node:child_process';
import { cpus, release, totalmem, type } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { messageOf } from '../../lib/protocol/errors';
import { roomControl } from '../room-control/commands';
import { withNodeRed } from './node-red';
import { commands, muteBehindReads, notifications } from './one-device';
import { Results } from './results';
import { campus, SIZES } from './site';
import { speaking, SPEAKING_ROOMS } from './speaking';

const MOST_DEVICES = 4096;

interface Options {
  readonly rounds: number | undefined;
  readonly sizes: readonly number[];
  readonly rooms: number;
}

type Part = (results: Results, options: Options) => Promise<void> | void;

function inRounds(scenario: (results: Results) => Promise<void>): Part {
  return async (results, { rounds = 3 }) => {
    for (let round = 0; round < rounds; round++) await scenario(results);
  };
}

/** A benchmark that prints its own figures. */
function program(folder: string): Part {
  return (_results, { rounds = 3 }) => {
    const main = join(__dirname, '..', folder, 'main.ts');
    const { status } = spawnSync(process.execPath, [...process.execArgv, main, `--rounds=${rounds}`], {
      stdio: 'inherit',
    });
    if (status !== 0) throw new Error(`The benchmark of ${folder} has failed.`);
  };
}

const PARTS: Record<string, Part> = {
  campus: (results, { sizes, rounds }) =>
    campus(results, { sizes, rounds: rounds ?? 5, lastingRounds: rounds ?? 3 }),
  alarm: (results, { sizes, rounds = 5 }) => campus(results, { sizes, rounds, lastingRounds: 0 }),
  notifications: inRounds(notifications),
  commands: inRounds(commands),
  queue: inRounds(muteBehindReads),
  'room-control': inRounds(roomControl),
  speaking: (results, options) => inRounds(() => speaking(results, options.rooms))(results, options),
  board: program('board'),
};

const USAGE = `Usage: npm run bench -- [--rounds N] [--devices N,N] [--rooms N] [${Object.keys(PARTS).join(' ')}]
--devices takes even numbers up to ${MOST_DEVICES}, and --rooms is for speaking. Without a part all are run; alarm is the quick half of campus.`;

function readArguments(): { parts: string[]; options: Options } {
  const { values, positionals } = parseArgs({
    options: { rounds: { type: 'string' }, devices: { type: 'string' }, rooms: { type: 'string' } },
    allowPositionals: true,
  });
  const rounds = values.rounds === undefined ? undefined : Number(values.rounds);
  const sizes = values.devices?.split(',').map(Number) ?? Object.values(SIZES);
  const rooms = Number(values.rooms ?? SPEAKING_ROOMS);
  const isCount = (count: number) => Number.isInteger(count) && count > 0;
  const understood =
    positionals.every((name) => Object.hasOwn(PARTS, name)) &&
    isCount(rounds ?? 1) &&
    isCount(rooms) &&
    rooms <= MOST_DEVICES &&
    sizes.every((size) => isCount(size / 2) && size <= MOST_DEVICES);
  if (!understood) throw new Error(USAGE);
  const parts = positionals.length > 0 ? positionals : Object.keys(PARTS).filter((name) => name !== 'alarm');
  return { parts, options: { rounds, sizes, rooms } };
}

async function main(): Promise<void> {
  const { parts, options } = readArguments();
  const results = new Results();
  for (const name of parts) {
    console.error(name);
    await PARTS[name]?.(results, options);
  }
  const version = await withNodeRed((_nodeRed, nodeRedVersion) => Promise.resolve(nodeRedVersion));
  const machine = `${cpus().length} cores (${cpus()[0]?.model ?? 'unknown'}), ${Math.round(totalmem() / 2 ** 30)} GiB`;
  if (!results.empty) console.log(`\n${results.table()}\n\nMedian (least–most) of the rounds.`);
  console.log(`${machine}, ${type()} ${release()}. Node.js ${process.versions.node}, Node-RED ${version}.`);
}

main().catch((error: unknown) => {
  console.error(messageOf(error));
  process.exitCode = 1;
});
