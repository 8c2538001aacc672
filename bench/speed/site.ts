// What is measured on a campus, with a site, alerts, a board and room control running.
import { setTimeout as sleep } from 'node:timers/promises';
import { bareAlarm, hold, recordingOf } from './alarm';
import { withCampus, type Campus, type Running } from './campus';
import { clock } from './clock';
import { withNodeRed, type NodeRed } from './node-red';
import { check, type Measure, type Results } from './results';

export const SIZES = { small: 400, usual: 1000, large: 4000 };
/** Between the start and the alarm, so that the start's own work and its saving are over. */
const SETTLE_MS = 1500;
/** Ten heartbeats, in which every device has a renewal. */
const IDLE_MS = 22_000;
/** Long enough for the site to save, and for a false report of an outage to show. */
const AFTERMATH_MS = 3000;

const UNITS = { start: 'ms', alarm: 'ms', idle: '% of a core', heap: 'kB', 'memory file': 'kB' };
type Cost = keyof typeof UNITS;

const counted = (count: number, noun: string) => `${count.toLocaleString('en-US')} ${noun}`;

/** Measures a campus of one size. */
class Survey {
  /** Each round's figures for the whole campus. */
  readonly costs: Record<Cost, number[]> = { start: [], alarm: [], idle: [], heap: [], 'memory file': [] };

  constructor(
    private readonly results: Results,
    private readonly campus: Campus,
    private readonly emptyHeapBytes: number,
  ) {}

  /** The simulators' own code must be warm for both sides, so the first alarm that they get is not counted. */
  async warmUp(): Promise<void> {
    await this.campus.run(async (running) => {
      await hold(this.campus, running, true);
      await hold(this.campus, running, false);
    });
  }

  /** A restart and its first alarm. With `lasting`, also what takes time to see. */
  async round(lasting: boolean): Promise<void> {
    const { campus } = this;
    await campus.simulators('takeReceived');
    await campus.simulators('watchStalls');
    const { ours, recording } = await campus.run(async (running) => {
      this.noteStart(running);
      await campus.simulators('collectGarbage');
      await sleep(SETTLE_MS);
      const ours = await hold(campus, running, true);
      const recording = recordingOf(await campus.simulators('takeReceived'));
      await hold(campus, running, false);
      if (lasting) await this.idle(running);
      if (lasting && campus.devices === SIZES.usual) await this.powerCut(running);
      return { ours, recording };
    });
    const bare = await bareAlarm(campus, recording);
    const title = `First alarm to its report, ${counted(campus.channels, 'channels')}`;
    const target = campus.devices >= SIZES.usual ? ({ atMost: 1.5, relative: true } as const) : undefined;
    const baseline = 'bare sockets';
    this.results.add({ title, unit: 'ms', baseline, target }, ours.ms, bare.ms);
    this.results.add({ title: `${title}: processor time`, unit: 'ms', baseline }, ours.cpuMs, bare.cpuMs);
    this.costs.alarm.push(ours.ms);
  }

  /** The targets are for the usual size. */
  private note(title: string, unit: string, value: number, atMost?: number, more?: Partial<Measure>): void {
    const { devices } = this.campus;
    const target = atMost !== undefined && devices === SIZES.usual ? { atMost } : undefined;
    this.results.add({ title: `${title}, ${counted(devices, 'devices')}`, unit, target, ...more }, value);
  }

  private noteStart({ startMs, startStallMs }: Running): void {
    this.note("Restart to every device's state", 'ms', startMs, 2000);
    this.note('Longest stall in the restart', 'ms', startStallMs, 100);
    this.costs.start.push(startMs);
  }

  private async idle({ nodeRed }: Running): Promise<void> {
    const { campus, costs } = this;
    await sleep(SETTLE_MS);
    const [cpuBefore, began] = [await nodeRed('cpuMs'), clock()];
    await sleep(IDLE_MS);
    const percent = (100 * ((await nodeRed('cpuMs')) - cpuBefore)) / (clock() - began);
    const heap = ((await nodeRed('heapBytes')) - this.emptyHeapBytes) / 1000;
    const file = campus.memoryBytes / 1000;
    const silentMs = await campus.simulators('longestStallMs');
    const alerts = (await nodeRed('take', 'raised')).values;
    check(`Alerts while all was well, with the simulators ${Math.round(silentMs)} ms behind`, alerts, []);
    this.note("Longest stall of the simulators' process", 'ms', silentMs);
    this.note('Idle', '% of a core', percent, 6);
    this.note('Heap for each device', 'kB', heap / campus.devices, 50);
    this.note('Memory file', 'kB', file);
    costs.idle.push(percent);
    costs.heap.push(heap);
    costs['memory file'].push(file);
  }

  /** An alarm, its end, and a power cut of all devices. The site saves after each. */
  private async powerCut(running: Running): Promise<void> {
    const { campus } = this;
    const { nodeRed, board, control } = running;
    await nodeRed('watchStalls');
    await hold(campus, running, true);
    await sleep(SETTLE_MS);
    await hold(campus, running, false);
    const offAt = await campus.simulators('power', false);
    const noticedAt = await board.shows('offline', ({ state }) => state === 'offline');
    await control.hears('ONLINE OFF');
    await this.alerted(nodeRed, 'raised');
    await sleep(AFTERMATH_MS);
    const onAt = await campus.simulators('power', true);
    const backAt = await board.shows('online', ({ state }) => state === 'online');
    await this.alerted(nodeRed, 'cleared');
    await sleep(AFTERMATH_MS);
    const stallMs = await nodeRed('longestStallMs');
    check('Alerts after the power was back', (await nodeRed('take', 'raised')).values, []);
    this.note('Power cut to the last shown offline', 'ms', noticedAt - offAt, 5000, { strict: true });
    this.note('Power back to the last shown online', 'ms', backAt - onAt);
    this.note('Longest stall in an alarm, saving and a power cut', 'ms', stallMs, 100);
  }

  /** Waits until an output of the alert node has told of every device, once. */
  private async alerted(nodeRed: NodeRed, output: string): Promise<void> {
    let told = 0;
    while (told < this.campus.devices)
      for (const count of (await nodeRed('expect', output, 1)).values) told += Number(count);
    check(`Alerts ${output}`, [told], [this.campus.devices]);
  }
}

function noteGrowth(results: Results, small: Survey, large: Survey): void {
  for (const [cost, unit] of Object.entries(UNITS) as [Cost, string][]) {
    const measure: Measure = {
      title: `Growth to ${counted(SIZES.large, 'devices')}: ${cost} per 1,000`,
      unit,
      baseline: `at ${SIZES.small}`,
      target: { atMost: 1.3, relative: true },
    };
    large.costs[cost].forEach((value, round) => {
      const before = small.costs[cost][round] ?? NaN;
      results.add(measure, (1000 * value) / SIZES.large, (1000 * before) / SIZES.small);
    });
  }
}

export interface CampusPlan {
  readonly sizes: readonly number[];
  readonly rounds: number;
  /** How many of the rounds go on to idling and the power cut. */
  readonly lastingRounds: number;
}

export async function campus(results: Results, { sizes, rounds, lastingRounds }: CampusPlan): Promise<void> {
  const emptyHeapBytes = await withNodeRed((nodeRed) => nodeRed('heapBytes'));
  const surveys = new Map<number, Survey>();
  for (const size of sizes) {
    await withCampus(size, async (campus) => {
      const survey = new Survey(results, campus, emptyHeapBytes);
      surveys.set(size, survey);
      if (lastingRounds > 0) await campus.saveSettings();
      await survey.warmUp();
      for (let round = 0; round < rounds; round++) {
        console.error(`${counted(size, 'devices')}, round ${round + 1} of ${rounds}`);
        await survey.round(round < lastingRounds);
      }
    });
  }
  const [small, large] = [surveys.get(SIZES.small), surveys.get(SIZES.large)];
  if (small && large) noteGrowth(results, small, large);
}
