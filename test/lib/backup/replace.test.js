const assert = require('node:assert/strict');
const fs = require('node:fs');
const {
  carryOutReplacement,
  previewReplacement,
  savesOf,
  standingOf,
  successorsOf,
} = require('../../../lib/backup');
const { MUTED, hostOf, mutesOf, onSite, siteOf, useCampus } = require('../../support/campus');

const [OLD, NEW] = ['1000000001', '1000000002'];
const GAIN = '/audio/rx1/gain';
const ALARM = onSite('alarm', 'mute');
const FOLLOWER = [
  { id: 'device', type: 'ssc-device', host: '', serial: OLD, site: 'site' },
  { id: 'get', type: 'ssc-get', device: 'device', address: GAIN },
];

describe('replacing a device', () => {
  const { time, simulate, start, restart, inUserDir } = useCampus();
  const stateOf = (flow, id) => flow.site().view.device(id)?.state;
  const latest = (flow) => ({ old: OLD, successor: NEW, savedAt: savesOf(flow.site(), OLD)[0].savedAt });
  const replace = (flow, replacement = latest(flow)) =>
    time.during(carryOutReplacement(flow.site(), replacement));

  /** A receiver with changed settings has failed, and another has its address. */
  async function swapped({ others = [], model = 'mcr4', quirks = {} } = {}) {
    const old = await simulate('mcr4', { serial: OLD, name: 'Aula-rx', location: 'Aula' });
    old.set(GAIN, -12);
    old.set('/rx2/mute_mode', 'PUSH_TO_MUTE');
    const nodes = [siteOf([old, ...others]), ALARM, ...FOLLOWER];
    const flow = await start(nodes);
    await time.advance(2000);
    await old.stop();
    const successor = await simulate(model, { serial: NEW, port: old.port, quirks });
    await time.within(60_000, () => stateOf(flow, OLD) === 'offline' && stateOf(flow, NEW) === 'online');
    return { flow, nodes, successor };
  }

  it('gives a unit at the old address the settings, the room and the followers, also after a restart', async () => {
    const { flow, nodes, successor } = await swapped();
    const { differences } = await time.during(previewReplacement(flow.site(), latest(flow)));
    assert.deepEqual(
      [differences.map(({ address }) => address), successor.writes],
      [['/rx2/mute_mode', GAIN, '/device/name', '/device/location'], []],
    );
    assert.equal((await replace(flow)).written, 4);

    async function check(running) {
      await time.advance(5000);
      const devices = running.site().view.devices();
      assert.deepEqual(
        devices.map(({ id, name, room }) => [id, name, room]),
        [[NEW, 'Aula-rx', 'Aula']],
      );
      const { payload, device } = await running.ask('get');
      assert.deepEqual([payload, device.serial, running.problems()], [-12, NEW, []]);
      assert.deepEqual(fs.readdirSync(inUserDir('speechline', 'site', 'settings')), [`${NEW}.json`]);
      assert.equal(savesOf(running.site(), NEW)[0].settings[GAIN], -12);
    }
    await check(flow);
    await check(await restart(nodes));
  });

  it('offers the likeliest first, and no charger for a receiver', async () => {
    const others = await Promise.all(['rack', 'chg4', 'mcr2'].map((model) => simulate(model)));
    const { flow } = await swapped({ others });
    assert.deepEqual(
      successorsOf(flow.site(), OLD).map(({ device }) => device.model),
      ['mcr4', 'mcr2', 'rack'],
    );
    assert.deepEqual(successorsOf(flow.site(), NEW), []);
  });

  it('forgets nothing if a setting does not take, and can then go on without the settings', async () => {
    const { flow } = await swapped({ quirks: { stuck: [GAIN] } });
    assert.deepEqual(
      (await replace(flow)).failures.map(({ address }) => address),
      [GAIN],
    );
    await time.advance(1000);
    assert.deepEqual([stateOf(flow, OLD), savesOf(flow.site(), OLD).length], ['offline', 1]);
    await replace(flow, { old: OLD, successor: NEW, savedAt: undefined });
    assert.equal(flow.site().view.idOf(OLD), NEW);
  });

  it('writes nothing to another family, nor in place of a device that answers', async () => {
    const other = await simulate('mcr4', { serial: '1000000003' });
    const { flow, successor } = await swapped({ model: 'rack', others: [other] });
    await assert.rejects(replace(flow), /do not suit/);
    await time.advance(1000);
    const [{ savedAt }] = savesOf(flow.site(), NEW);
    await assert.rejects(replace(flow, { old: NEW, successor: '1000000003', savedAt }), /not offline/);
    assert.deepEqual([successor.writes, other.writes, stateOf(flow, OLD)], [[], [], 'offline']);
  });

  it('keeps a held receiver muted, and tells of the mute mode that it therefore leaves', async () => {
    const { flow, successor } = await swapped();
    await flow.ask('alarm', { payload: true });
    const { skipped } = await replace(flow);
    await time.advance(2000);
    assert.deepEqual(skipped, [{ address: '/rx2/mute_mode', saved: 'PUSH_TO_MUTE', reason: 'muted' }]);
    assert.deepEqual([mutesOf(successor), successor.get('/rx2/mute_mode')], [MUTED, 'ON']);
  });

  it('gives no mute mode to a spare that is about to join a held room', async () => {
    const old = await simulate('mcr4', { serial: OLD, location: 'Aula' });
    const spare = await simulate('mcr4', { serial: NEW, location: 'Store' });
    old.set('/rx1/mute_mode', 'OFF');
    const flow = await start([siteOf([old, spare]), { ...ALARM, rooms: 'Aula' }]);
    await time.advance(2000);
    await old.stop();
    await time.within(60_000, () => stateOf(flow, OLD) === 'offline');
    await flow.ask('alarm', { payload: true });
    const preview = await time.during(previewReplacement(flow.site(), latest(flow)));
    const { skipped, written } = await replace(flow);
    assert.deepEqual({ skipped: preview.skipped, written: preview.differences.length }, { skipped, written });
    await time.advance(2000);
    assert.deepEqual(
      {
        skipped: skipped.map(({ reason }) => reason),
        mutes: mutesOf(spare),
        mode: spare.get('/rx1/mute_mode'),
      },
      { skipped: ['muted'], mutes: MUTED, mode: 'ON' },
    );
  });

  describe('by a receiver in another room', () => {
    const unlink = (device) => [1, 2, 3, 4].forEach((channel) => device.unlink(channel));

    async function beside({ listed = false, prepare = () => undefined, neighbours = [], quirks = {} }) {
      const old = await simulate('mcr4', { serial: OLD, location: 'Aula' });
      const other = await simulate('mcr4', { serial: NEW, location: 'Foyer', quirks });
      old.set(GAIN, -12);
      prepare(other);
      const devices = listed ? `${NEW}, Foyer` : '';
      const flow = await start([siteOf([old, other, ...neighbours], { devices }), ALARM]);
      await time.advance(2000);
      await old.stop();
      await time.within(60_000, () => stateOf(flow, OLD) === 'offline');
      const standing = () => standingOf(flow.site(), ...[OLD, NEW].map((id) => flow.site().view.device(id)));
      return { flow, other, standing, room: () => flow.site().view.device(NEW).room };
    }

    it('changes nothing of a listed one in service until that is confirmed', async () => {
      const { flow, other, standing, room } = await beside({ listed: true });
      assert.deepEqual(standing(), { inService: true, looksSpare: false });
      for (const savedAt of [latest(flow).savedAt, undefined])
        await assert.rejects(replace(flow, { ...latest(flow), savedAt }), /in service in "Foyer"/);
      assert.deepEqual({ writes: other.writes, room: room() }, { writes: [], room: 'Foyer' });
      await replace(flow, { ...latest(flow), confirmed: true });
      assert.deepEqual({ gain: other.get(GAIN), room: room() }, { gain: -12, room: 'Aula' });
    });

    it('refuses one in service that shares its room with a charger', async () => {
      const { flow } = await beside({ neighbours: [await simulate('chg4', { location: 'Foyer' })] });
      await assert.rejects(replace(flow), /in service/);
    });

    it('refuses any one in service if the request says that it is not confirmed', async () => {
      const { flow } = await beside({});
      await assert.rejects(replace(flow, { ...latest(flow), confirmed: false }), /in service/);
    });

    it('does not suggest one whose microphones were only switched off', async () => {
      const { other, standing } = await beside({});
      unlink(other);
      await time.advance(2000);
      assert.deepEqual(standing(), { inService: false, looksSpare: false });
    });

    it('takes a listed spare without a confirmation, and moves it', async () => {
      const { flow, room } = await beside({ listed: true, prepare: unlink });
      await replace(flow);
      await time.advance(5000);
      assert.equal(room(), 'Aula');
    });

    it('lets a script try again, although the first try has moved the spare into the room', async () => {
      const neighbours = [await simulate('chg4', { location: 'Aula' })];
      const { flow, other } = await beside({ neighbours, quirks: { stuck: [GAIN] } });
      assert.equal((await replace(flow)).failures.length, 1);
      await time.advance(2000);
      delete other.quirks.stuck;
      assert.deepEqual((await replace(flow)).failures, []);
    });
  });

  it('reports a replaced unit that answers again outside the room of its line, until that is corrected', async () => {
    const old = await simulate('mcr4', { serial: OLD, location: 'Elsewhere' });
    const spare = await simulate('mcr4', { serial: NEW });
    const listing = (serial) => [siteOf([old, spare], { devices: `${serial}, Aula` }), ALARM];
    const flow = await start(listing(OLD));
    await time.advance(2000);
    await old.stop();
    await time.within(60_000, () => stateOf(flow, OLD) === 'offline');
    await replace(flow);
    await simulate('mcr4', { serial: OLD, location: 'Elsewhere', port: old.port });
    async function problemsWith(serial) {
      const running = await restart(listing(serial));
      await time.within(60_000, () => stateOf(running, OLD) === 'online');
      await time.advance(5000);
      return running
        .site()
        .view.problems()
        .map(({ text }) => text)
        .join();
    }
    assert.match(await problemsWith(OLD), /was replaced, but has answered again.*"Aula".*1000000002/);
    assert.equal(await problemsWith(NEW), '');
  });

  it('works for an expected device that has never answered', async () => {
    const spare = await simulate('mcr2', { serial: NEW });
    const flow = await start([siteOf([], { hosts: hostOf(spare), devices: `${OLD}, Aula` }), ALARM]);
    assert.deepEqual([savesOf(flow.site(), OLD), successorsOf(flow.site(), OLD).length], [[], 1]);
    await replace(flow, { old: OLD, successor: NEW, savedAt: undefined });
    assert.deepEqual([flow.site().view.device(NEW).device.room, spare.writes], ['Aula', []]);
  });
});
