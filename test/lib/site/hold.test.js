const assert = require('node:assert/strict');
const { EDITOR, LIVE, MUTED, hostOf, mutesOf, onSite, siteOf, useCampus } = require('../../support/campus');

const ALARM = onSite('alarm', 'mute');
const SWITCH = onSite('switch', 'mute', { hold: false, target: 'msg' });
const codes = ({ payload }) => payload.unconfirmed.map(({ code }) => code);
const muteWrites = ({ receiver }) => receiver.writes.filter(({ address }) => address.endsWith('mute_state'));

describe('a hold', () => {
  const { time, room, simulate, start, restart } = useCampus();

  async function held(more = [], options = {}) {
    const aula = await room('Aula', options);
    const nodes = [siteOf([aula]), { ...ALARM, ...options.alarm }, ...more];
    const flow = await start(nodes);
    const report = await flow.ask('alarm', { payload: true });
    return { aula, nodes, flow, report };
  }

  it('mutes every room, reports it, and puts back what was before', async () => {
    const [aula, foyer] = [await room('Aula'), await room('Foyer')];
    foyer.receiver.set('/rx2/mute_state', true);
    const flow = await start([siteOf([aula, foyer]), ALARM]);
    const report = await flow.ask('alarm', { payload: 'ON', topic: 'fire' });
    assert.deepEqual(
      [report.output, report.topic, report.text, report.payload],
      [1, 'fire', 'All 8 channels are muted.', { ok: true, muted: true, confirmed: 8, unconfirmed: [] }],
    );
    assert.deepEqual([mutesOf(aula), mutesOf(foyer)], [MUTED, MUTED]);
    await time.within(1000, () => flow.status('alarm').fill === 'green');

    const clear = await flow.ask('alarm', { payload: 0 });
    assert.deepEqual(clear.payload, { ok: true, muted: false, confirmed: 7, unconfirmed: [] });
    assert.deepEqual([mutesOf(aula), mutesOf(foyer)], [LIVE, [false, true, false, false]]);
    await time.advance(3000);
    assert.deepEqual(
      [flow.problems(), flow.output('alarm').all.length, flow.status('alarm').fill],
      [[], 2, 'blue'],
    );
  });

  it('keeps to its rooms', async () => {
    const rooms = [await room('Hall 1'), await room('Hall 2'), await room('Foyer')];
    const flow = await start([siteOf(rooms), { ...ALARM, rooms: 'hall *' }]);
    await flow.ask('alarm', { payload: true });
    assert.deepEqual(rooms.map(mutesOf), [MUTED, MUTED, LIVE]);
  });

  it('undoes an unmute at once, without a report', async () => {
    const { aula, flow } = await held();
    aula.receiver.set('/rx1/mute_state', false);
    aula.receiver.set('/rx3/mute_state', false);
    await time.advance(50);
    assert.deepEqual(mutesOf(aula), MUTED);
    await time.advance(5000);
    assert.deepEqual(
      [flow.output('alarm').all.length, flow.output('alarm', 2).all, flow.kinds()],
      [1, [], []],
    );
  });

  it('fights another controller at a calm pace, and says so once', async () => {
    const { aula, flow } = await held();
    const before = muteWrites(aula).length;
    for (let step = 0; step < 100; step++) {
      aula.receiver.set('/rx1/mute_state', false);
      await time.advance(50);
    }
    const writes = muteWrites(aula).length - before;
    assert.ok(writes >= 5 && writes <= 12, `${writes} writes in 5 s`);
    assert.deepEqual(flow.output('alarm', 2).all.map(codes), [['SSC_NOT_APPLIED']]);
    assert.deepEqual(flow.kinds(), ['not-muted']);
    await time.within(4000, () => flow.output('alarm').all.length === 2);
    assert.deepEqual([mutesOf(aula), flow.kinds()], [MUTED, []]);
  });

  it('refuses an unmute through any node, unsent', async () => {
    const aula = await room('Aula');
    const device = { id: 'device', type: 'ssc-device', host: hostOf(aula.receiver) };
    const set = { id: 'set', type: 'ssc-set', device: 'device', address: '/rx*/mute_state' };
    const flow = await start([siteOf([aula]), ALARM, SWITCH, device, set]);
    await flow.ask('alarm', { payload: true });
    for (const payload of [false, 'toggle']) {
      const [error] = (await flow.ask('set', { payload })).errors;
      assert.equal(error.code, 'SSC_HELD');
      assert.match(error.message, /held muted by "alarm".*Send false to that node/);
    }
    assert.deepEqual(
      codes(await flow.ask('switch', { room: 'Aula', payload: false })),
      Array(4).fill('SSC_HELD'),
    );
    assert.ok(muteWrites(aula).every(({ value }) => value === true));
    await flow.ask('alarm', { payload: false });
    assert.equal((await flow.ask('set', { payload: false })).output, 1);
  });

  it('refuses every unmute during a deploy that a slow receiver draws out', async () => {
    const [aula, slow] = [await room('Aula'), await room('Foyer')];
    const device = { id: 'device', type: 'ssc-device', host: hostOf(aula.receiver) };
    const set = { id: 'set', type: 'ssc-set', device: 'device', address: '/rx1/mute_state' };
    const others = [ALARM, device, set];
    const flow = await start([siteOf([aula, slow]), ...others]);
    await flow.ask('alarm', { payload: true });
    slow.receiver.network.answerMs = 350;
    const sending = setInterval(() => flow.send('set', { payload: false }), 50);
    await flow.deploy([siteOf([aula, slow], { lowBattery: 30 }), ...others], 'nodes');
    clearInterval(sending);
    await time.advance(1000);
    assert.ok(flow.caught.all.length > 3, 'Too few unmutes were tried during the deploy.');
    assert.deepEqual(
      muteWrites(aula).filter(({ value }) => value === false),
      [],
    );
  });

  it('is not ok if one of its rooms has no receiver, and stays so', async () => {
    const { aula, flow, report } = await held([], { alarm: { rooms: 'Aula\nFoyer' } });
    assert.deepEqual(
      { output: report.output, codes: codes(report), mutes: mutesOf(aula) },
      { output: 2, codes: ['SSC_NO_DEVICE'], mutes: MUTED },
    );
    assert.match(report.text, /^NOT MUTED: Foyer: no receiver/);
    await time.advance(5000);
    assert.deepEqual(flow.output('alarm').all, []);
    assert.equal(flow.status('alarm').fill, 'red');
  });

  it('is not delayed by a dead receiver, lists it once, and mutes it when it returns', async () => {
    const [aula, foyer] = [await room('Aula'), await room('Foyer')];
    const flow = await start([siteOf([foyer, aula]), ALARM]);
    foyer.receiver.powerOff();
    const asking = flow.ask('alarm', { payload: true }, 2100);
    const report = await asking;
    assert.deepEqual([report.output, report.payload.confirmed, mutesOf(aula)], [2, 4, MUTED]);
    const [{ device, channel, code }, ...others] = report.payload.unconfirmed;
    assert.deepEqual(
      [device.serial, channel, code, others],
      [foyer.receiver.serial, null, 'SSC_TIMEOUT', []],
    );
    assert.match(report.text, /^NOT MUTED: Foyer: /);
    await time.advance(5000);
    assert.deepEqual(flow.kinds(), ['not-muted', 'offline']);

    foyer.receiver.powerOn();
    const later = await time.within(5000, () => flow.output('alarm').all[0]);
    assert.deepEqual([later.payload.confirmed, mutesOf(foyer)], [8, MUTED]);
    await flow.ask('alarm', { payload: false });
    assert.deepEqual(mutesOf(foyer), LIVE);
  });

  it('reports when a held receiver dies, and leaves it muted if the end finds it so', async () => {
    const { aula, flow } = await held();
    aula.receiver.powerOff();
    assert.deepEqual(codes(await time.within(6000, () => flow.output('alarm', 2).all[0])), ['SSC_TIMEOUT']);
    assert.deepEqual(codes(await flow.ask('alarm', { payload: false }, 50)), ['SSC_TIMEOUT']);
    aula.receiver.powerOn();
    await time.advance(10_000);
    assert.deepEqual([mutesOf(aula), flow.kinds()], [MUTED, Array(4).fill('left-muted')]);
    aula.receiver.set('/rx1/mute_state', false);
    await time.advance(100);
    assert.equal(flow.problems().length, 3);
    assert.equal((await flow.ask('alarm', { payload: false })).payload.confirmed, 3);
    await time.advance(100);
    assert.deepEqual([mutesOf(aula), flow.kinds()], [LIVE, []]);
  });

  for (const old of [
    { late: true },
    { retain: true },
    { initial: true },
    { reachability: true },
    { event: 'found' },
    { event: 'initial' },
    { event: 'read' },
    { event: 'update' },
  ]) {
    it(`ends on old news (${JSON.stringify(old)}), but unmutes nothing`, async () => {
      const { aula, flow } = await held();
      const report = await flow.ask('alarm', { payload: false, ...old });
      await time.advance(1000);
      assert.deepEqual([report.output, mutesOf(aula), flow.site().view.holds()], [2, MUTED, []]);
      assert.deepEqual(flow.kinds(), Array(4).fill('left-muted'));
      assert.equal((await flow.ask('alarm', { payload: false, ...old })).output, 1);
      assert.deepEqual(mutesOf(aula), MUTED);
    });
  }

  it('stacks, and puts back only when the last ends', async () => {
    const { aula, flow } = await held([onSite('exam', 'mute')]);
    await flow.ask('exam', { payload: true });
    await flow.ask('alarm', { payload: true });
    assert.deepEqual(codes(await flow.ask('alarm', { payload: false })), Array(4).fill('SSC_HELD'));
    assert.deepEqual(mutesOf(aula), MUTED);
    await flow.ask('exam', { payload: false });
    assert.deepEqual(mutesOf(aula), LIVE);
  });

  it('puts nothing back if one of the stack did not restore', async () => {
    const { aula, flow } = await held([onSite('exam', 'mute', { restore: false })]);
    await flow.ask('exam', { payload: true });
    await flow.ask('exam', { payload: false });
    assert.equal((await flow.ask('alarm', { payload: false })).text, 'No channel was to be unmuted.');
    await time.advance(100);
    assert.deepEqual([mutesOf(aula), flow.kinds()], [MUTED, []]);
  });

  it('does not touch, on false, what it did not hold', async () => {
    const { aula, flow } = await held([onSite('exam', 'mute')]);
    await flow.ask('alarm', { payload: false, late: true });
    await flow.ask('exam', { payload: false });
    assert.deepEqual(mutesOf(aula), MUTED);
  });

  it('does not put back a channel that was muted on purpose meanwhile', async () => {
    const { aula, flow } = await held([SWITCH]);
    await flow.ask('switch', { payload: true, device: aula.receiver.serial, channel: 2 });
    await flow.ask('alarm', { payload: false });
    assert.deepEqual(mutesOf(aula), [false, true, false, false]);
  });

  it('ends by itself at its limit, which a repeated true does not extend', async () => {
    const { aula, flow } = await held([], { alarm: { limit: '0.5' } });
    await time.advance(20_000);
    await flow.ask('alarm', { payload: true });
    await time.advance(9000);
    assert.equal(flow.site().view.holds().length, 1);
    await time.advance(1500);
    assert.deepEqual([flow.site().view.holds(), mutesOf(aula), flow.kinds()[0]], [[], MUTED, 'left-muted']);
  });

  for (const mode of ['full', 'flows', 'nodes', 'restart']) {
    it(`lasts through a ${mode} deploy or restart, with what was before`, async () => {
      const { aula, nodes, flow: first } = await held();
      const changed = [nodes[0], { ...ALARM, name: 'Fire' }];
      const unmute = () => aula.receiver.set('/rx1/mute_state', false);
      const flow = mode === 'restart' ? await restart(changed, unmute) : first;
      if (mode !== 'restart') await flow.deploy(changed, mode);
      await time.advance(3000);
      assert.deepEqual([mutesOf(aula), flow.site().view.holds()[0].name], [MUTED, 'Fire']);
      assert.deepEqual([flow.output('alarm', 2).all, flow.status('alarm').fill], [[], 'green']);
      await flow.ask('alarm', { payload: false });
      assert.deepEqual(mutesOf(aula), LIVE);
    });
  }

  for (const [what, alarm] of [
    ['deleted', []],
    ['disabled', [{ ...ALARM, d: true }]],
    ['made a plain mute', [{ ...ALARM, hold: false }]],
    ['given other rooms', [{ ...ALARM, rooms: 'Foyer' }]],
  ]) {
    it(`lets go, and leaves the channels muted, when its node is ${what}`, async () => {
      const [aula, foyer] = [await room('Aula'), await room('Foyer')];
      const site = siteOf([aula, foyer]);
      const flow = await start([site, SWITCH, { ...ALARM, rooms: 'Aula' }]);
      await flow.ask('alarm', { payload: true });
      await flow.deploy([site, SWITCH, ...alarm], 'nodes');
      await time.advance(1000);
      assert.deepEqual(
        [mutesOf(aula), flow.kinds().filter((kind) => kind !== 'setup')],
        [MUTED, Array(4).fill('left-muted')],
      );
      assert.equal((await flow.ask('switch', { room: 'aula', payload: false })).output, 1);
    });
  }

  it('is ended by End hold, as by false', async () => {
    const { aula, flow } = await held();
    const report = await time.during(flow.site().endHold('alarm', EDITOR));
    await time.settle();
    assert.deepEqual([mutesOf(aula), flow.output('alarm').all[1].payload], [LIVE, report.payload]);
    await assert.rejects(flow.site().endHold('alarm', EDITOR), /already ended/);
  });

  it('mutes during the very first search, and reports at its end', async () => {
    const [aula, absent] = [await room('Aula'), await simulate('rack')];
    absent.powerOff();
    aula.receiver.set('/rx4/mute_state', true);
    const flow = await start([siteOf([aula, absent]), { ...ALARM, rooms: 'Aula' }], { wait: false });
    flow.send('alarm', { payload: true });
    await time.within(500, () => mutesOf(aula).every(Boolean));
    assert.deepEqual(flow.output('alarm', 2).all, []);
    const { payload } = await time.within(4000, () => flow.output('alarm', 2).all[0]);
    assert.deepEqual(
      [payload.confirmed, payload.unconfirmed.map(({ device }) => device.port)],
      [4, [absent.port]],
    );
    await flow.ask('alarm', { payload: false });
    assert.deepEqual(mutesOf(aula), [false, false, false, true]);
  });

  it('reads what was before ahead of the mute, even if false follows at once', async () => {
    const aula = await room('Aula');
    aula.receiver.set('/rx4/mute_state', true);
    const nodes = [siteOf([aula]), ALARM];
    await start(nodes);
    aula.receiver.network.answerMs = 20;
    const flow = await restart(nodes, undefined, { wait: false });
    flow.send('alarm', { payload: true });
    await flow.ask('alarm', { payload: false });
    await time.advance(3000);
    assert.ok(muteWrites(aula).some(({ value }) => value));
    assert.deepEqual([mutesOf(aula), flow.kinds()], [[false, false, false, true], []]);
  });

  it('covers a receiver that is found later', async () => {
    const [aula, late] = [await room('Aula'), await room('Annex')];
    late.receiver.powerOff();
    const hosts = `${hostOf(aula.receiver)} 127.0.0.1:${late.port}-${late.port + 1}`;
    const flow = await start([siteOf([], { hosts }), ALARM]);
    assert.equal((await flow.ask('alarm', { payload: true })).output, 1);
    late.receiver.powerOn();
    await time.within(15_000, () => mutesOf(late).every(Boolean));
    await flow.ask('alarm', { payload: false });
    assert.deepEqual(mutesOf(late), LIVE);
  });

  it('is not ok without receivers', async () => {
    const { report } = await held([], { alarm: { rooms: 'Nowhere' } });
    assert.deepEqual([report.output, codes(report)], [2, ['SSC_NO_DEVICE']]);
  });

  it('is not ok for a linked rack that has no mute', async () => {
    const rack = await simulate('rack', { quirks: { missing: ['/rx1/mute_state'] } });
    rack.link(1);
    const flow = await start([siteOf([rack]), ALARM]);
    assert.deepEqual(codes(await flow.ask('alarm', { payload: true })), ['SSC_404']);
    await time.advance(10_000);
    assert.deepEqual([flow.output('alarm').all, flow.kinds()], [[], ['not-muted', 'device-fault']]);
  });

  for (const muteWithoutLink of ['refused', 'ignored', 'forgotten']) {
    it(`mutes a microphone as it links, if a mute without a link is ${muteWithoutLink}`, async () => {
      const { aula, flow, report } = await held([], { taken: [1], quirks: { muteWithoutLink } });
      assert.deepEqual(report.payload, { ok: true, muted: true, confirmed: 4, unconfirmed: [] });
      await time.advance(20_000);
      aula.take(2);
      await time.advance(2100);
      assert.deepEqual([aula.receiver.get('/mates/tx2/active'), mutesOf(aula)[1]], [true, true]);
      assert.deepEqual(flow.output('alarm', 2).all, []);

      assert.equal((await flow.ask('alarm', { payload: false })).output, 1);
      aula.take(3);
      await time.advance(5000);
      assert.deepEqual([mutesOf(aula).slice(0, 3), flow.kinds()], [[false, false, false], []]);
    });
  }

  it('shows as left muted what a deploy kept from being put back at the link', async () => {
    const { aula, nodes, flow } = await held([], { quirks: { muteWithoutLink: 'ignored' } });
    aula.switchOff(1);
    await time.advance(1000);
    await flow.ask('alarm', { payload: false });
    await time.advance(3000);
    assert.deepEqual(flow.kinds(), []);
    await flow.deploy(nodes);
    aula.switchOn(1);
    await time.advance(4000);
    assert.deepEqual([mutesOf(aula), flow.kinds()], [[true, false, false, false], ['left-muted']]);
  });

  it('takes rooms, devices and channels from messages, and lets go of each by itself', async () => {
    const [aula, foyer] = [await room('Aula'), await room('Foyer')];
    const flow = await start([siteOf([aula, foyer]), { ...ALARM, target: 'msg' }]);
    await flow.ask('alarm', { payload: true, room: ' AULA' });
    await flow.ask('alarm', { payload: true, device: hostOf(foyer.receiver), channel: '2' });
    await flow.ask('alarm', { payload: false, device: { serial: aula.receiver.serial }, channel: 1 });
    await time.advance(1000);
    assert.deepEqual(
      [mutesOf(aula), mutesOf(foyer)],
      [
        [false, true, true, true],
        [false, true, false, false],
      ],
    );
    await flow.ask('alarm', { payload: false, room: 'Foyer' });
    await flow.ask('alarm', { payload: false, device: aula.receiver.serial });
    assert.deepEqual([mutesOf(aula), mutesOf(foyer), flow.site().view.holds()], [LIVE, LIVE, []]);
  });

  it('stays as it is after a message that means nothing', async () => {
    const { aula, flow } = await held();
    for (const payload of ['toggle', 'maybe', '', null, undefined, {}, 2]) {
      assert.equal((await flow.ask('alarm', { payload })).errors[0].code, 'SSC_INVALID');
    }
    assert.deepEqual([mutesOf(aula), flow.site().view.holds().length], [MUTED, 1]);
  });
});
