import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Browser, Page } from 'playwright-core';
import { check, median, type Results } from '../speed/results';
import { until, type Campus } from './campus';

const MUTE = '/rx1/mute_state';
const VIEWERS = 20;

type Scenario = (results: Results, campus: Campus, browser: Browser) => Promise<void>;

const atMost = (title: string, unit: string, bound: number) => ({ title, unit, target: { atMost: bound } });

async function load(browser: Browser, { url, rooms }: Campus): Promise<[Page, number]> {
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
  await page.addInitScript({ path: join(__dirname, 'probe.js') });
  await page.goto(url);
  const [ms, shown] = await page.evaluate<[number, number]>('probe.complete');
  check('Rooms in the first frame', [shown], [rooms.length]);
  return [page, ms];
}

/** From a change in a simulated receiver to the frame that shows it. */
async function slowestChange(page: Page, { rooms: [room] }: Campus): Promise<number> {
  const times = [];
  for (let change = 0; change < 20; change++) {
    const muted = change % 2 === 0;
    await page.evaluate(`probe.expect('${muted ? 'muted' : 'live'}')`);
    const start = Date.now();
    room?.receiver.set(MUTE, muted);
    times.push((await page.evaluate<number>('probe.shown')) - start);
    await sleep(100);
  }
  return Math.max(...times);
}

/** From the request that presses the Inject node until the last simulated channel is muted. */
async function alarmTime(campus: Campus): Promise<number> {
  const allAre = (muted: boolean) => () =>
    campus.rooms.every(({ receiver }) =>
      [1, 2, 3, 4].every((n) => receiver.get(`/rx${n}/mute_state`) === muted),
    );
  const start = performance.now();
  const pressed = campus.alarm(true);
  await until('the alarm to mute', allAre(true));
  const ms = performance.now() - start;
  await Promise.all([pressed, sleep(500)]);
  await campus.alarm(false);
  await until('the alarm to end', allAre(false));
  await sleep(500);
  return ms;
}

/** Their streams are read and thrown away, so that no browser competes with Node-RED for the processor. */
function watchers({ url }: Campus): Promise<IncomingMessage[]> {
  const watcher = async () => {
    const [response] = (await once(get(`${url}/events`), 'response')) as [IncomingMessage];
    return response.resume();
  };
  return Promise.all(Array.from({ length: VIEWERS }, watcher));
}

export const campus120: Scenario = async (results, campus, browser) => {
  const { headers } = await fetch(campus.url, { method: 'HEAD', headers: { 'Accept-Encoding': 'gzip' } });
  check('The encoding of the page', [headers.get('Content-Encoding')], ['gzip']);
  results.add(atMost('Page, compressed', 'kB', 100), Number(headers.get('Content-Length')) / 1000);

  const [page, ms] = await load(browser, campus);
  results.add(atMost('120 rooms: complete', 'ms', 1000), ms);
  await sleep(6000);
  results.add(atMost('120 rooms: slowest of 20 changes', 'ms', 250), await slowestChange(page, campus));
  const shift = await page.evaluate<number>('probe.shift');
  results.add({ ...atMost('120 rooms: layout shift', '', 0), strict: true }, shift);
  await page.close();

  const [alone, watched] = [[], []] as [number[], number[]];
  for (let pair = 0; pair < 11; pair++) {
    await sleep(200);
    alone.push(await alarmTime(campus));
    const streams = await watchers(campus);
    await sleep(200);
    watched.push(await alarmTime(campus));
    for (const stream of streams) stream.destroy();
  }
  const title = `120 rooms: an alarm mutes all, with ${VIEWERS} viewers`;
  const target = { atMost: 1.25, relative: true } as const;
  results.add({ title, unit: 'ms', baseline: 'no viewer', target }, median(watched), median(alone));
};

export const campus300: Scenario = async (results, campus, browser) => {
  const [page, ms] = await load(browser, campus);
  results.add(atMost('300 rooms: first screen', 'ms', 1500), ms);
  await page.close();
};

export const campus1200: Scenario = async (results, campus, browser) => {
  const [page, ms] = await load(browser, campus);
  results.add(atMost('1,200 rooms: complete', 'ms', 3000), ms);
  let changes = 0;
  const drain = setInterval(() => {
    changes++;
    campus.rooms[(changes * 7) % campus.rooms.length]?.setBattery(1, 50 + (changes % 41));
  }, 20);
  try {
    results.add(atMost('1,200 rooms: slowest of 20 changes', 'ms', 250), await slowestChange(page, campus));
    const frames = (await page.evaluate<number[]>('probe.scroll(300)')).sort((a, b) => a - b);
    results.add(atMost('1,200 rooms: frame while scrolling, 95th percentile', 'ms', 50), frames[284] ?? NaN);
    const [keys, left] = await page.evaluate<[number[], number]>('probe.type("room 1177")');
    check('Rooms that match the search', [left], [1]);
    results.add(atMost('1,200 rooms: slowest key of a search', 'ms', 200), Math.max(...keys));
  } finally {
    clearInterval(drain);
    await page.close();
  }
};
