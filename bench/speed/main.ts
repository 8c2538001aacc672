import { cpus, release, totalmem, type } from 'node:os';
import { parseArgs } from 'node:util';
import { messageOf } from '../../lib/protocol/errors';
import { fleet } from './fleet';
import { withNodeRed } from './node-red';
import { commands, muteBehindReads, notifications } from './one-device';
import { Results } from './results';

const SCENARIOS: Record<string, (results: Results) => Promise<void>> = {
  notifications,
  commands,
  queue: muteBehindReads,
  'fleet-config': (results) => fleet(results, 'config nodes'),
  'fleet-msg': (results) => fleet(results, 'by message'),
};

const USAGE = `Usage: npm run bench -- [--rounds N] [${Object.keys(SCENARIOS).join(' ')}]`;

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({
    options: { rounds: { type: 'string' } },
    allowPositionals: true,
  });
  const rounds = Number(values.rounds ?? 5);
  const unknown = positionals.some((name) => !Object.hasOwn(SCENARIOS, name));
  if (unknown || !Number.isInteger(rounds) || rounds < 1) throw new Error(USAGE);

  const results = new Results();
  for (const [name, scenario] of Object.entries(SCENARIOS)) {
    if (positionals.length > 0 && !positionals.includes(name)) continue;
    for (let round = 0; round < rounds; round++) {
      console.error(`${name}, round ${round + 1} of ${rounds}`);
      await scenario(results);
    }
  }
  const version = await withNodeRed((_nodeRed, nodeRedVersion) => Promise.resolve(nodeRedVersion));
  const machine = `${cpus().length} cores (${cpus()[0]?.model ?? 'unknown'}), ${Math.round(totalmem() / 2 ** 30)} GiB`;
  console.log(`\n${results.table()}\n`);
  console.log(`Median (least–most) of ${rounds} rounds. ${machine}, ${type()} ${release()}.`);
  console.log(`Node.js ${process.versions.node}, Node-RED ${version}.`);
}

main().catch((error: unknown) => {
  console.error(messageOf(error));
  process.exitCode = 1;
});
