const assert = require('node:assert/strict');
const { Scope, namesRoom } = require('../../../lib/site');
const { LIVE, MUTED, hostOf, mutesOf, onSite, siteOf, useCampus } = require('../../support/campus');
const { table } = require('../../support/table');

table(
  'a name for a room of a building, as a line of rooms and as msg.room',
  (name, building, room) => ({
    line: new Scope(name).includes(room, building),
    message: namesRoom(name, { room, building }),
  }),
  [
    ['2.14', 'Physics', '2.14', { line: true, message: true }],
    ['physics / 2.14', 'Physics', '2.14', { line: true, message: true }],
    ['Physics / *', 'Physics', '2.14', { line: true, message: true }],
    ['*/2.14', 'Physics', '2.14', { line: true, message: true }],
    ['2.*', 'Physics', '2.14', { line: true, message: false }],
    ['Physics/*', 'Law', '2.14', { line: false, message: false }],
    ['Phys*', 'Physics', '2.14', { line: false, message: false }],
    ['A/1', 'Physics', 'A/1', { line: true, message: true }],
    ['Physics/A/1', 'Physics', 'A/1', { line: true, message: true }],
    ['A/1', null, 'A/1', { line: true, message: true }],
    ['A/*', null, 'A/1', { line: true, message: false }],
    ['1', null, 'A/1', { line: false, message: false }],
  ],
);

describe('a site with buildings', () => {
  const { time, room, start, restart } = useCampus();
  const ALARM = onSite('alarm', 'mute', { target: 'msg' });
  const placesOf = (flow) =>
    flow
      .site()
      .view.places()
      .map(({ name }) => name);

  /** Two rooms called 2.14, and an Aula. Only the receivers are listed, so the chargers go by their locations. */
  async function campus(settings = {}) {
    const [physics, law, aula] = [await room('2.14'), await room('2.14'), await room('Aula')];
    const rows = [
      [physics.receiver, 'Physics', '2.14'],
      [physics.charger, 'physics', '2.14'],
      [law.receiver, 'Law', '2.14'],
      [law.charger, 'Law', '2.14'],
      [aula.receiver, 'Physics', 'Aula'],
    ].map(([device, ...place]) => [hostOf(device), ...place].join(','));
    const devices = ['Host,Building,Room', ...rows].join('\n');
    const site = siteOf([physics, law, aula], { devices, buildings: true, ...settings });
    const mutes = () => ({ physics: mutesOf(physics), law: mutesOf(law), aula: mutesOf(aula) });
    return { physics, law, aula, site, mutes };
  }

  it('keeps rooms of one name apart, and lets a device without a building join the only room of its name', async () => {
    const { aula, site } = await campus();
    const flow = await start([site, ALARM]);
    assert.deepEqual(placesOf(flow), ['Law/2.14', 'Physics/2.14', 'Aula']);
    assert.equal(flow.site().view.device(aula.charger.serial).device.building, 'Physics');
    assert.deepEqual(flow.problems(), []);
  });

  it('takes no notice of the column in a flow that lacks the setting', async () => {
    const { site, mutes } = await campus({ buildings: undefined });
    const flow = await start([site, ALARM]);
    assert.deepEqual(placesOf(flow), ['2.14', 'Aula']);
    assert.deepEqual(
      new Set(
        flow
          .site()
          .view.devices()
          .map(({ building }) => building),
      ),
      new Set([null]),
    );
    const { payload } = await flow.ask('alarm', { payload: true, room: 'Physics/2.14' });
    assert.deepEqual(
      payload.unconfirmed.map(({ code }) => code),
      ['SSC_NO_DEVICE'],
    );
    assert.deepEqual(mutes(), { physics: LIVE, law: LIVE, aula: LIVE });
  });

  it('reports a device whose room several buildings have, and puts it in none', async () => {
    const { law, site } = await campus();
    site.devices = site.devices.replace(`${hostOf(law.charger)},Law,2.14\n`, '');
    const flow = await start([site, ALARM]);
    const found = flow
      .problems()
      .map(({ kind, device }) => ({ kind, id: device.id, building: device.building }));
    assert.deepEqual(found, [{ kind: 'setup', id: law.charger.serial, building: null }]);
  });

  it("follows a building that comes with a device's own location", async () => {
    const { aula, site } = await campus();
    site.devices = site.devices.replace('Physics,Aula', 'Physics,');
    const flow = await start([site, ALARM]);
    const building = () => flow.site().view.device(aula.charger.serial).device.building;
    assert.equal(building(), 'Physics');
    aula.receiver.set('/device/location', 'Store');
    await time.within(5000, () => building() === null);
  });

  it('gives the building to the basic nodes', async () => {
    const { law, site } = await campus();
    const device = { id: 'device', type: 'ssc-device', host: '127.0.0.1', port: law.receiver.port };
    const flow = await start([
      site,
      ALARM,
      device,
      { id: 'get', type: 'ssc-get', device: 'device', address: '/device/name' },
    ]);
    assert.equal((await flow.ask('get')).device.building, 'Law');
  });

  for (const [alarm, clear, during, after] of [
    ['Physics/2.14', 'Physics/2.14', 'physics', ''],
    ['Physics/2.14', 'Law/2.14', 'physics', 'physics'],
    ['Physics/2.14', '2.14', 'physics', ''],
    ['Physics/2.14', 'Physics/*', 'physics', ''],
    ['2.14', 'Law/2.14', 'physics law', 'physics'],
    ['Physics/*', 'Aula', 'physics aula', 'physics'],
  ]) {
    it(`holds ${alarm}, and after an all-clear for ${clear} keeps ${after || 'nothing'} muted`, async () => {
      const { site, mutes } = await campus();
      const flow = await start([site, ALARM]);
      const only = (names) =>
        Object.fromEntries(Object.keys(mutes()).map((name) => [name, names.includes(name) ? MUTED : LIVE]));
      assert.equal((await flow.ask('alarm', { payload: true, room: alarm })).payload.ok, true);
      assert.deepEqual(mutes(), only(during));
      await flow.ask('alarm', { payload: false, room: clear });
      await time.advance(3000);
      assert.deepEqual(mutes(), only(after));
      assert.equal(flow.site().view.holds().length, after === '' ? 0 : 1);
    });
  }

  it('keeps a building held through a restart in which the site loses its buildings', async () => {
    const { physics, site, mutes } = await campus();
    const alarm = onSite('alarm', 'mute', { rooms: 'Physics/*' });
    await (await start([site, alarm])).ask('alarm', { payload: true });
    const flow = await restart([{ ...site, buildings: false }, alarm]);
    physics.receiver.set('/rx1/mute_state', false);
    await time.advance(3000);
    assert.deepEqual(mutes(), { physics: MUTED, law: LIVE, aula: MUTED });
    await flow.ask('alarm', { payload: false });
    assert.deepEqual(mutes(), { physics: LIVE, law: LIVE, aula: LIVE });
  });

  it('counts an unreadable line against its own building, or against all if it names none', async () => {
    const { site } = await campus();
    const verdicts = async (flow) => ({
      physics: (await flow.ask('alarm', { payload: true, room: 'Physics/2.14' })).payload.ok,
      law: (await flow.ask('alarm', { payload: true, room: 'Law/2.14' })).payload.ok,
    });
    const withLine = (line) => [{ ...site, devices: `${site.devices}\n${line}` }, ALARM];
    assert.deepEqual(await verdicts(await start(withLine('1.23E+09,Law,2.14'))), {
      physics: true,
      law: false,
    });
    assert.deepEqual(await verdicts(await restart(withLine('1.23E+09,,2.14'))), {
      physics: false,
      law: false,
    });
  });
});
