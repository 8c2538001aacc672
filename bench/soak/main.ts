import { parseArgs } from 'node:util';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { messageOf } from '../../lib/protocol/errors';
import { Simulator } from '../../lib/simulator';
import { Alarms } from './alarms';
import type { Ledger } from './ledger';
import { observe } from './observe';
import { Runtime } from './runtime';
import { MODELS, Scenario } from './scenario';

const USAGE = 'Usage: npm run soak -- [--minutes N] [--seed N]';
const STEPS_PER_ROUND = 60;
const LEAST_CONFIRMED = 0.99;
const MAX_HEAP_GROWTH_MB = 20;

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc') as () => void;

function heapMb(): number {
  collectGarbage();
  return process.memoryUsage().heapUsed / 1e6;
}

function options(): { minutes: number; seed: number } {
  const { values } = parseArgs({
    options: { minutes: { type: 'string', default: '10' }, seed: { type: 'string', default: '1' } },
  });
  const minutes = Number(values.minutes);
  if (!(minutes > 0 && Number.isFinite(minutes))) throw new Error('--minutes must be a number above 0.');
  if (!/^\d{1,15}$/.test(values.seed)) throw new Error('--seed must be a whole number.');
  return { minutes, seed: Number(values.seed) };
}

/** Prints the result, and gives whether all promises were kept. */
function report(
  { counts, undisturbed, bySerial, violations, examples }: Ledger,
  alarms: Alarms,
  heaps: readonly number[],
): boolean {
  const [first = 0, last = 0] = [heaps[0], heaps.at(-1)];
  const rows = {
    'Commands confirmed': `${counts.confirmed} of ${counts.commands}`,
    '  with no reboot or deploy': `${undisturbed.confirmed} of ${undisturbed.commands}`,
    '  falsely': violations.falselyConfirmed,
    'Commands not ended exactly once': violations.notEndedOnce,
    'Devices not on the last write': violations.notOnLastWrite,
    'Changes, reboots, deploys': `${counts.changes}, ${counts.outages}, ${counts.deploys}`,
    'Swaps, replacements, spells of 503': `${counts.swaps}, ${counts.replacements}, ${counts.busySpells}`,
    '  commands confirmed among them': `${bySerial.confirmed} of ${bySerial.commands}`,
    '  writes to the wrong unit': violations.wrongUnit,
    '  before a swap could be known': counts.beforeNoticing,
    'Messages from watching nodes': counts.messages,
    '  lost': `${violations.lost} in ${counts.checks} comparisons`,
    '  doubled': violations.doubled,
    '  stale': violations.stale,
    '  overtaken on the network': counts.overtaken,
    ...alarms.figures,
    'Heap after first and last round': `${first.toFixed(1)} MB, ${last.toFixed(1)} MB`,
  };
  console.log();
  for (const [label, value] of Object.entries(rows)) console.log(label.padEnd(34), String(value));
  const failures = [...examples, ...alarms.violations];
  // One failure is allowed for, so that chance does not fail a short run.
  if (undisturbed.confirmed + 1 < LEAST_CONFIRMED * undisturbed.commands)
    failures.push('Fewer than 99 % of the commands were confirmed.');
  if (last - first > MAX_HEAP_GROWTH_MB) failures.push(`The heap grew by over ${MAX_HEAP_GROWTH_MB} MB.`);
  console.log(failures.length === 0 ? '\nPassed.' : `\nFailed:\n${failures.join('\n')}`);
  return failures.length === 0;
}

async function main(): Promise<boolean> {
  const { minutes, seed } = options();
  console.log(`Soaking for ${minutes} min with seed ${seed}. The last round is played to its end.`);
  const devices = MODELS.map((model) => new Simulator({ model, record: true }));
  const alarms = new Alarms(seed);
  const runtime = new Runtime(() => alarms.nodes);
  try {
    await Promise.all(devices.map((device) => device.start()));
    await alarms.start();
    await runtime.start();
    const scenario = new Scenario(devices, runtime, seed);
    const { counts, violations } = scenario.ledger;
    observe(scenario);
    await runtime.deploy(scenario.nodes, 'full');
    const heaps: number[] = [];
    const startedAt = performance.now();
    const elapsed = () => (performance.now() - startedAt) / 60_000;
    const alarmsPlayed = alarms.play(runtime, () => elapsed() < minutes);
    while (elapsed() < minutes) {
      await scenario.round(STEPS_PER_ROUND);
      const heap = heapMb();
      heaps.push(heap);
      const faults = Object.values({ ...violations }).reduce(
        (sum, count) => sum + count,
        alarms.violations.length,
      );
      console.log(
        `${elapsed().toFixed(1)} min: ${counts.commands} commands, ${counts.messages} messages, ${faults} violations, heap ${heap.toFixed(1)} MB`,
      );
    }
    await alarmsPlayed;
    return report(scenario.ledger, alarms, heaps);
  } finally {
    await runtime.stop();
    await alarms.stop();
    await Promise.all(devices.map((device) => device.stop()));
  }
}

main().then(
  (passed) => (process.exitCode = passed ? 0 : 1),
  (error: unknown) => {
    console.error(`${messageOf(error)}\n${USAGE}`);
    process.exitCode = 2;
  },
);
