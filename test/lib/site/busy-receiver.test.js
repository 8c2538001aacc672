const assert = require('node:assert/strict');
const { LIVE, MUTED, hostOf, mutesOf, siteOf, useCampus } = require('../../support/campus');
const {
  ALARM,
  SET,
  SWITCH,
  muteWrites,
  recordReports,
  unmuteWrites,
  write,
} = require('../../support/muting');

const GET = { id: 'get', type: 'ssc-get', deviceFrom: 'msg' };
const GAIN = '/audio/rx1/gain';
const BACKLOG = 500;
/** Ten turns of a receiver that takes 20 ms. The backlog takes 10 s. */
const PROMPT_MS = 200;

describe('a receiver with a long queue of commands', () => {
  const { time, room, start } = useCampus();
  let aula, flow;
  const allMuted = () => mutesOf(aula).every(Boolean);
  const gains = () =>
    aula.receiver.writes.filter(({ address }) => address === GAIN).map(({ value }) => value);
  const GAINS = Array.from({ length: BACKLOG }, (_, index) => (index % 7) * 6 - 24);

  beforeEach(async () => {
    aula = await room('Aula');
    flow = await start([siteOf([aula]), ALARM, SWITCH, SET, GET]);
    await flow.ask('get', { device: hostOf(aula.receiver), topic: GAIN });
    aula.receiver.network.answerMs = 20;
  });

  async function queueGains(count = BACKLOG) {
    for (const gain of GAINS.slice(0, count)) flow.send('set', write(aula, GAIN, gain));
    await time.advance(50);
  }

  it("takes a hold's mute first, and then every other command in its order", async () => {
    await queueGains();
    flow.send('alarm', { payload: true });
    await time.within(PROMPT_MS, allMuted);
    await time.within(PROMPT_MS, () => flow.output('alarm').all[0]);
    await time.within(15_000, () => flow.output('set').all.length === BACKLOG);
    assert.deepEqual({ gains: gains(), failures: flow.caught.all }, { gains: GAINS, failures: [] });
    await flow.ask('alarm', { payload: false });
    assert.deepEqual(mutesOf(aula), LIVE);
  });

  it('takes it ahead of reads of the mute itself', async () => {
    for (let count = 0; count < BACKLOG; count++)
      flow.send('get', { device: hostOf(aula.receiver), topic: '/rx1/mute_state' });
    await time.advance(50);
    flow.send('alarm', { payload: true });
    await time.within(PROMPT_MS, allMuted);
  });

  it("has a presenter's unmute undone ahead of the queue", async () => {
    await flow.ask('alarm', { payload: true });
    await time.advance(1000);
    await queueGains(100);
    aula.receiver.set('/rx1/mute_state', false);
    await time.within(1000, allMuted);
  });

  for (const [id, payload] of [
    ['set', false],
    ['set', 'toggle'],
    ['switch', false],
  ]) {
    it(`never gets an unmute that the hold has overtaken (${id}: ${payload})`, async () => {
      await queueGains(50);
      flow.send(id, id === 'set' ? write(aula, '/rx1/mute_state', payload) : { room: 'Aula', payload });
      await time.advance(50);
      flow.send('alarm', { payload: true });
      await time.within(PROMPT_MS, allMuted);
      aula.receiver.writes.length = 0;
      await time.advance(5000);
      assert.deepEqual({ unmutes: unmuteWrites(aula), mutes: mutesOf(aula) }, { unmutes: [], mutes: MUTED });
    });
  }

  it('ends on a report of the hold if a true has overtaken the all-clear before it', async () => {
    await flow.ask('alarm', { payload: true });
    await queueGains(50);
    const reports = recordReports(flow, 'alarm');
    for (const payload of [false, true]) {
      flow.send('alarm', { payload });
      await time.advance(30);
    }
    await time.advance(5000);
    const { ok, muted } = reports.at(-1).payload;
    assert.deepEqual({ ok, muted, mutes: mutesOf(aula) }, { ok: true, muted: true, mutes: MUTED });
  });

  it('gets few writes for a flood of trues, each of which has its report', async () => {
    for (let count = 0; count < BACKLOG; count++) flow.send('alarm', { payload: true });
    await time.within(1000, () => flow.output('alarm').all.length === BACKLOG);
    const writes = muteWrites(aula).length;
    assert.ok(writes <= 3 * MUTED.length, `${writes} writes`);
    await flow.ask('alarm', { payload: false }, PROMPT_MS);
    assert.deepEqual(mutesOf(aula), LIVE);
  });

  it('still serves its queue while an alarm repeats its true faster than it can answer', async () => {
    const repeating = setInterval(() => flow.send('alarm', { payload: true }), 10);
    try {
      await time.advance(1000);
      assert.equal((await flow.ask('set', write(aula, GAIN, 6), 1000)).output, 1);
    } finally {
      clearInterval(repeating);
    }
  });

  for (const [id, unmute] of [
    ['alarm', () => ({ payload: false })],
    ['switch', () => ({ room: 'Aula', payload: false })],
    ['set', () => write(aula, '/rx*/mute_state', false)],
  ]) {
    it(`gets an unmute by "${id}" promptly or never, and the answer says which`, async () => {
      if (id === 'alarm') await flow.ask('alarm', { payload: true });
      else await flow.ask('switch', { room: 'Aula', payload: true });
      aula.receiver.network.answerMs = 80;
      await queueGains(125);
      const asking = flow.ask(id, unmute(), 20_000);
      await time.advance(5100);
      const inTime = mutesOf(aula);
      const { output } = await asking;
      await time.advance(10_000);
      assert.deepEqual(
        { mutes: mutesOf(aula), ok: output === 1 },
        { mutes: inTime, ok: !inTime.includes(true) },
      );
    });
  }
});
