const assert = require('node:assert/strict');
const { MIC, MUTE, SET, node, payloads } = require('../../support/field');
const { hostOf, siteOf, useCampus } = require('../../support/campus');

const MUTING = { topic: MUTE, payload: true };
const HALL = { id: 'device', type: 'ssc-device', host: '', serial: 'A', site: 'site' };
const SET_FROM_MSG = { ...SET, deviceFrom: 'msg', device: '' };

describe('the released nodes in a site', () => {
  const { restart, simulate, start, time } = useCampus();

  describe('ssc-device', () => {
    it('needs no host, has its room, and follows its unit and then its replacement', async () => {
      const a = await simulate('mcr2', { serial: 'A', location: 'Aula' });
      const spare = await simulate('mcr2', { serial: 'B' });
      const free = await simulate('mcr2');
      await free.stop();
      const hosts = [a, spare, free].map(hostOf).join(' ');
      const nodes = [siteOf([], { hosts }), HALL, SET, MIC];
      let flow = await start(nodes);
      const { device } = await flow.ask('set', MUTING);
      assert.deepEqual([device.serial, device.port, device.room], ['A', a.port, 'Aula']);

      await a.moveTo(free.port);
      await time.advance(10_000);
      assert.equal((await flow.ask('set', MUTING)).device.port, free.port);

      a.powerOff();
      await time.advance(6000);
      await flow.command('replace', { device: 'A' }, { successor: 'B' });
      await time.within(2000, () => payloads(flow.output('mic', 2)).at(-1) === true);
      assert.equal((await flow.ask('set', MUTING)).device.serial, 'B');
      assert.equal(flow.output('mic').all.findLast(({ event }) => event === 'initial').device.serial, 'B');

      a.powerOn();
      flow = await restart(nodes, undefined, { wait: false });
      assert.equal((await flow.ask('set', MUTING)).device.serial, 'B');
    });

    it('keeps the site running only while a node uses it', async () => {
      const a = await simulate('mcr2', { serial: 'A' });
      const flow = await start([siteOf([a]), HALL], { wait: false });
      await time.advance(5000);
      assert.deepEqual(a.received, []);
      await flow.deploy([siteOf([a]), HALL, SET], 'nodes');
      await flow.ready();
      await flow.deploy([siteOf([a]), HALL], 'nodes');
      await time.advance(1000);
      a.received.length = 0;
      await time.advance(20_000);
      assert.deepEqual(a.received, []);
    });

    for (const [settings, reason] of [
      [{ site: 'gone' }, /site has been deleted/],
      [{ site: '' }, /no new one is known/],
      [{ serial: '' }, /no host/],
      [{ mac: '00:1b' }, /not a MAC/],
    ]) {
      it(`says what is wrong with ${JSON.stringify(settings)}`, async () => {
        const flow = await start([siteOf([]), { ...HALL, ...settings }, SET], { wait: false });
        assert.match((await flow.ask('set', MUTING)).errors[0].message, reason);
      });
    }
  });

  describe('ssc-discover', () => {
    it('announces and copies to the devices of the site, also those that are offline or never answered', async () => {
      const [a, b] = [await simulate('mcr2', { serial: 'A' }), await simulate('mcr2', { serial: 'B' })];
      const charger = await simulate('chg2');
      const nodes = [
        siteOf([a, b, charger], { devices: '1234567890, Attic' }),
        node('discover', 'discover', {
          site: 'site',
          family: 'receivers',
          mdns: false,
          wires: [[], ['set']],
        }),
        SET_FROM_MSG,
      ];
      const announced = (flow) =>
        flow
          .output('discover')
          .all.map(({ device }) => device.id)
          .sort();
      const first = await start(nodes);
      await time.advance(100);
      assert.deepEqual(announced(first), ['1234567890', 'A', 'B']);

      const flow = await restart(nodes, () => b.powerOff(), { wait: false });
      flow.send('discover', MUTING);
      await time.advance(10_000);
      assert.deepEqual(announced(flow), ['1234567890', 'A', 'B']);
      assert.deepEqual(
        flow.output('set').all.map(({ device }) => device.id),
        ['A'],
      );
      assert.deepEqual(flow.caught.all.map(({ device, errors }) => [device.id, errors[0].code]).sort(), [
        ['1234567890', 'SSC_WRONG_DEVICE'],
        ['B', 'SSC_TIMEOUT'],
      ]);
      assert.equal(flow.status('discover').fill, 'yellow');
    });
  });
});
