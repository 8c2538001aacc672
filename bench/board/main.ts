// The board in Chromium, on real Node-RED. At 1,200 rooms, 50 batteries change each second throughout.
import { cpus, release, totalmem, type } from 'node:os';
import { parseArgs } from 'node:util';
import { messageOf } from '../../lib/protocol/errors';
import { Results } from '../speed/results';
import { launchBrowser, withCampus } from './campus';
import { campus120, campus1200, campus300 } from './scenarios';

const SCENARIOS = { 120: campus120, 300: campus300, 1200: campus1200 };
const USAGE = `Usage: tsx bench/board/main.ts [--rounds N] [${Object.keys(SCENARIOS).join(' ')}]`;

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({
    options: { rounds: { type: 'string' } },
    allowPositionals: true,
  });
  const rounds = Number(values.rounds ?? 5);
  const unknown = positionals.some((name) => !Object.hasOwn(SCENARIOS, name));
  if (unknown || !Number.isInteger(rounds) || rounds < 1) throw new Error(USAGE);

  const results = new Results();
  const browser = await launchBrowser();
  try {
    for (const [rooms, scenario] of Object.entries(SCENARIOS)) {
      if (positionals.length > 0 && !positionals.includes(rooms)) continue;
      await withCampus(Number(rooms), async (campus) => {
        for (let round = 0; round < rounds; round++) {
          console.error(`${rooms} rooms, round ${round + 1} of ${rounds}`);
          await scenario(results, campus, browser);
        }
      });
    }
  } finally {
    await browser.close();
  }
  const machine = `${cpus().length} cores (${cpus()[0]?.model ?? 'unknown'}), ${Math.round(totalmem() / 2 ** 30)} GiB`;
  console.log(`\n${results.table()}\n`);
  console.log(`Median (least–most) of ${rounds} rounds. ${machine}, ${type()} ${release()}.`);
  console.log(`Node.js ${process.versions.node}, Chromium ${browser.version()}.`);
}

main().catch((error: unknown) => {
  console.error(messageOf(error));
  process.exitCode = 1;
});
