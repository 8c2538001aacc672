const assert = require('node:assert/strict');
const { onSite, siteOf, useCampus } = require('../../support/campus');

describe('ssc-inventory', () => {
  const { time, room, start, restart } = useCampus();
  const list = (name, settings) => onSite(name, 'inventory', { list: name, ...settings });

  it('waits for the site, and lists its devices by room', async () => {
    const rooms = [await room('Room 10'), await room('Room 9')];
    const flow = await start([siteOf(rooms), onSite('list', 'inventory')], { wait: false });
    const { payload, count, offline, topic } = await flow.ask('list', { topic: 'mine' });
    assert.deepEqual([count, offline, topic], [4, 0, 'mine']);
    assert.deepEqual(
      payload.map((each) => `${each.room} ${each.online}`),
      ['Room 9 true', 'Room 9 true', 'Room 10 true', 'Room 10 true'],
    );
  });

  it('gives every list in every format, for its rooms', async () => {
    const [hall, foyer] = [await room('Hall', { taken: [1, 2] }), await room('Foyer')];
    hall.setBattery(1, 10);
    const counts = { devices: 2, transmitters: 4, 'not-docked': 2, problems: 1 };
    const nodes = Object.keys(counts).flatMap((name) =>
      ['objects', 'csv', 'text'].map((format) =>
        list(name, { id: `${name}-${format}`, format, rooms: 'hall' }),
      ),
    );
    const flow = await start([siteOf([hall, foyer]), ...nodes]);
    for (const { id, list: name, format } of nodes) {
      const { payload, count, topic } = await flow.ask(id);
      const rows = format === 'objects' ? payload : payload.match(format === 'csv' ? /^Hall,/gm : /^- /gm);
      assert.deepEqual([id, count, rows.length], [id, counts[name], counts[name]]);
      assert.equal(topic?.startsWith('[Campus] '), format === 'text' ? true : undefined);
    }
    assert.equal((await flow.ask('devices-text', { topic: 'mine' })).topic, 'mine');
  });

  it('does not count as docked what a dead charger held before a restart', async () => {
    const hall = await room('Hall', { taken: [] });
    const nodes = [siteOf([hall]), list('not-docked', { format: 'text' })];
    assert.equal(
      (await (await start(nodes)).ask('not-docked')).payload,
      'All 4 transmitters are in a charger.',
    );
    const flow = await restart(nodes, () => hall.charger.stop(), { wait: false });
    const { count, offline, topic } = await flow.ask('not-docked');
    assert.deepEqual([count, offline], [4, 1]);
    assert.equal(topic, '[Campus] 4 transmitters to check; 1 device does not answer');
  });

  it('does not leave it at "all in a charger" while a bay has a fault', async () => {
    const hall = await room('Hall', { taken: [] });
    hall.charger.set('/bays/state', [
      [0, 2, 0, 0],
      [0, 0, 0, 0],
    ]);
    const flow = await start([siteOf([hall]), list('not-docked', { format: 'text' })]);
    const { count, payload } = await flow.ask('not-docked');
    assert.equal(count, 0);
    assert.match(payload, /^All 4 transmitters are in a charger; 1 bay fault\..*Hall\n- .*bay 2/s);
  });

  it('forgets a transmitter, and leaves its receiver', async () => {
    const hall = await room('Hall');
    const flow = await start([siteOf([hall]), list('transmitters')]);
    hall.switchOff(1);
    await time.advance(2000);
    const [device] = flow.site().view.devices();
    const answer = await flow.ask('transmitters', {
      action: 'forget',
      ipei: hall.ipei(1).toUpperCase(),
      device,
    });
    assert.deepEqual([answer.count, answer.action], [3, undefined]);
    assert.equal(flow.site().view.devices().length, 2);
  });

  for (const [name, pick] of [
    ['its record', (device) => device],
    ['its serial', ({ serial }) => ` ${serial} `],
  ]) {
    it(`forgets a device by ${name}`, async () => {
      const hall = await room('Hall');
      const hosts = `127.0.0.1:${hall.port}-${hall.port + 1}`;
      const flow = await start([siteOf([], { hosts }), list('devices')]);
      await hall.charger.stop();
      const dead = await time.within(60_000, () =>
        flow
          .site()
          .view.devices()
          .find(({ online }) => !online),
      );
      const { count, offline } = await flow.ask('devices', { action: 'forget', device: pick(dead) });
      assert.deepEqual([count, offline], [1, 0]);
    });
  }

  it('says why it cannot forget', async () => {
    const flow = await start([siteOf([await room('Hall')]), list('devices')]);
    const [device] = flow.site().view.devices();
    for (const [msg, code, reason] of [
      [{ device }, 'SSC_INVALID', /still expects/],
      [{ device: '42' }, 'SSC_NO_DEVICE', /no device "42"/],
      [{ ipei: 'abc' }, 'SSC_INVALID', /IPEI/],
      [{}, 'SSC_INVALID', /names nothing to forget/],
      [{ action: 'delete' }, 'SSC_INVALID', /msg.action/],
    ]) {
      const { errors } = await flow.ask('devices', { action: 'forget', ...msg });
      assert.equal(errors[0].code, code);
      assert.match(errors[0].message, reason);
    }
  });

  it('gives no list if the flow stops before the site is ready', async () => {
    const hall = await room('Hall');
    await hall.charger.stop();
    const flow = await start([siteOf([hall]), list('problems')], { wait: false });
    flow.send('problems');
    await time.advance(100);
    await flow.deploy([siteOf([hall]), list('problems', { format: 'text' })], 'nodes');
    assert.deepEqual([flow.output('problems').all, flow.caught.all[0].errors[0].code], [[], 'SSC_CLOSED']);
  });
});
