const assert = require('node:assert/strict');
const { LIVE, MUTED, mutesOf, onSite, siteOf } = require('../../../support/campus');
const { BOARD, useWeb } = require('./web');

describe("the board's commands", () => {
  const { time, room, start, command, host, watch } = useWeb();
  const first = (place, action) => ({ action, device: place.receiver.serial, channel: 1 });

  async function aulaWith(board = {}, ...nodes) {
    const aula = await room('Aula');
    return { aula, flow: await start([siteOf([aula]), { ...BOARD, ...board }, ...nodes]) };
  }

  it('mute, unmute and identify, and each is reported', async () => {
    const { aula, flow } = await aulaWith();
    assert.deepEqual((await command(first(aula, 'mute'))).body, { ok: true });
    assert.deepEqual(mutesOf(aula), [true, false, false, false]);
    await command(first(aula, 'unmute'));
    assert.deepEqual(mutesOf(aula), LIVE);
    await command({ action: 'identify', device: aula.charger.serial, bay: 2 });
    assert.deepEqual(aula.charger.get('/bays/identify'), [false, true, false, false]);
    await time.settle();
    const reports = flow.output('board').all;
    assert.deepEqual(
      reports.map(({ topic, device, channel, bay, room, client }) => [
        topic,
        device.id,
        channel,
        bay,
        room,
        client,
      ]),
      [
        ['mute', aula.receiver.serial, 1, null, 'Aula', '127.0.0.1'],
        ['unmute', aula.receiver.serial, 1, null, 'Aula', '127.0.0.1'],
        ['identify', aula.charger.serial, null, 2, 'Aula', '127.0.0.1'],
      ],
    );
    assert.deepEqual(reports[0].payload, { action: 'mute', ok: true, code: null, message: null });
  });

  it('are refused without control', async () => {
    const { aula, flow } = await aulaWith({ control: undefined });
    for (const action of ['mute', 'identify']) assert.equal((await command(first(aula, action))).status, 403);
    assert.deepEqual([aula.receiver.writes, flow.output('board').all], [[], []]);
  });

  it("are refused from another site's page", async () => {
    const { aula } = await aulaWith();
    for (const headers of [
      { Origin: 'http://127.0.0.1:1' },
      { Origin: 'null' },
      { Origin: 'http://127.0.0.1:1', 'X-Forwarded-Host': '127.0.0.1:1' },
      { 'Sec-Fetch-Site': 'same-site' },
      { 'Sec-Fetch-Site': 'cross-site' },
    ]) {
      assert.equal((await command(first(aula, 'mute'), headers)).status, 403, JSON.stringify(headers));
    }
    assert.deepEqual(mutesOf(aula), LIVE);
    const behindProxy = { Origin: 'https://127.0.0.1:1', 'Sec-Fetch-Site': 'same-origin' };
    for (const headers of [{ Origin: `http://${host()}` }, behindProxy])
      assert.equal((await command(first(aula, 'mute'), headers)).status, 200);
  });

  it("need the stream's token where a proxy has changed the port, and no token helps another host", async () => {
    const { aula } = await aulaWith();
    const [{ token }] = (await watch()).all('site');
    const statusOf = async (Origin, Host, given) =>
      (await command({ ...first(aula, 'mute'), token: given }, { Origin, Host })).status;
    assert.deepEqual(
      {
        name: await statusOf('http://AV.example:8080', 'av.example', token),
        ipv6: await statusOf('http://[fd00::1]:8080', '[fd00::1]', token),
        wrongToken: await statusOf('http://av.example:8080', 'av.example', 'guess'),
        otherHost: await statusOf('http://other.example:8080', 'av.example', token),
        otherIpv6: await statusOf('http://[fd00::2]', '[fd00::1]', token),
      },
      { name: 200, ipv6: 200, wrongToken: 403, otherHost: 403, otherIpv6: 403 },
    );
  });

  it("reach nothing outside the node's rooms", async () => {
    const [aula, studio] = [await room('Aula'), await room('Studio')];
    await start([siteOf([aula, studio]), { ...BOARD, rooms: 'Aula' }]);
    for (const action of ['mute', 'unmute', 'identify'])
      assert.equal((await command(first(studio, action))).body.code, 'SSC_NO_DEVICE');
    assert.deepEqual(studio.receiver.writes, []);
  });

  it('name the hold that forbids an unmute', async () => {
    const { aula, flow } = await aulaWith({}, onSite('alarm', 'mute', { name: 'Fire alarm' }));
    await flow.ask('alarm', { payload: true });
    const { status, body } = await command(first(aula, 'unmute'));
    assert.deepEqual([status, body.code, body.heldBy], [409, 'SSC_HELD', ['Fire alarm']]);
    assert.deepEqual(mutesOf(aula), MUTED);
    await time.settle();
    assert.match(flow.output('board').all[0].payload.message, /held muted by "Fire alarm"/);
  });

  it('do not say ok for a receiver that is silent', async () => {
    const { aula } = await aulaWith();
    aula.receiver.powerOff();
    const { status, body } = await command(first(aula, 'mute'));
    assert.deepEqual([status, body.ok, body.code], [502, false, 'SSC_TIMEOUT']);
  });

  it('mute however late they come, but unmute only while they are fresh', async () => {
    const { aula } = await aulaWith();
    const at = Date.now();
    await time.advance(6000);
    assert.equal((await command({ ...first(aula, 'mute'), at })).status, 200);
    assert.match((await command({ ...first(aula, 'unmute'), at })).body.message, /took too long/);
    assert.equal(mutesOf(aula)[0], true);
  });

  it('say what is wrong with them, and send nothing', async () => {
    const { aula } = await aulaWith();
    const device = aula.receiver.serial;
    for (const [query, reason] of [
      [{}, /action must be one of/],
      [{ action: 'toggle', device, channel: 1 }, /not "toggle"/],
      [{ action: 'unmute' }, /no device ""/],
      [{ action: 'unmute', device }, /must name a channel/],
      [{ action: 'mute', device, channel: 5 }, /no channel "5"/],
      [{ action: 'mute', device, channel: '' }, /no channel ""/],
      [{ action: 'mute', device: aula.charger.serial, channel: 1 }, /no channel "1"/],
    ]) {
      assert.match((await command(query)).body.message, reason);
    }
    assert.deepEqual(aula.receiver.writes, []);
  });
});
