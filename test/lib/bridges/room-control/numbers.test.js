const assert = require('node:assert/strict');
const { LIVE, MUTED, hostOf, mutesOf, siteOf } = require('../../../support/campus');
const { listing, useRoomControl } = require('./control-room');

const SERIAL = '/device/identity/serial';
const mutes = (receiver, count) =>
  Array.from({ length: count }, (_, index) => receiver.get(`/rx${index + 1}/mute_state`));

describe("a room's channel numbers", () => {
  const { time, simulate, start, restart, control, connect } = useRoomControl();
  const inAula = () => control({ rooms: 'Aula' });

  it('run through the receivers in the order of the list, past a charger', async () => {
    const [rack, charger, pair, quad, last] = [
      await simulate('rack', { name: 'Z' }),
      await simulate('chg2'),
      await simulate('mcr2', { name: 'A' }),
      await simulate('mcr4'),
      await simulate('mcr4'),
    ];
    await start([listing([rack, charger, pair, quad, last]), inAula()]);
    const panel = await connect();
    await panel.send('MUTE 1 ON\rMUTE 3 ON\rMUTE 11 ON\rGAIN 2 6\r', 4);
    assert.deepEqual(
      [mutes(rack, 1), mutes(pair, 2), mutesOf(quad), mutesOf(last)],
      [[true], [false, true], LIVE, [false, false, false, true]],
    );
    assert.equal(pair.get('/audio/rx1/gain'), 6);
    const numbers = (await panel.status())
      .filter((line) => line.startsWith('MUTE'))
      .map((line) => line.split(' ')[1]);
    assert.equal(numbers.join(), '1,2,3,4,5,6,7,8,9,10,11');
    assert.match(await panel.ask('MUTE 12 ON'), /^ERROR SYNTAX/);
    assert.equal(await panel.ask('MUTE ALL TOGGLE'), 'OK MUTE ALL ON');
    assert.deepEqual([mutes(pair, 2), mutesOf(quad)], [[true, true], MUTED]);
  });

  it('stay where they are while a receiver is missing, also after a restart', async () => {
    const [first, second] = [await simulate('mcr2'), await simulate('mcr4')];
    const nodes = [listing([first, second]), inAula()];
    await start(nodes);
    await restart(nodes, () => first.powerOff());
    const panel = await connect();
    const status = await panel.status();
    for (const line of ['ONLINE OFF', 'MUTE 1 UNKNOWN', 'MUTE 3 OFF']) assert.ok(status.includes(line), line);
    const [dead, alive] = await panel.send('MUTE 1 ON\rMUTE 4 ON\r', 2);
    assert.match(dead, /^ERROR TIMEOUT/);
    assert.deepEqual([alive, mutesOf(second)], ['OK MUTE 4 ON', [false, true, false, false]]);
    assert.match(await panel.ask('MUTE ALL ON'), /^ERROR TIMEOUT/);
    assert.deepEqual(mutesOf(second), MUTED);
  });

  it('are refused from a listed receiver on that has never answered, until it does', async () => {
    const [first, absent, third] = [await simulate('rack'), await simulate('mcr2'), await simulate('mcr4')];
    absent.powerOff();
    await start([listing([first, absent, third]), inAula()]);
    const panel = await connect();
    assert.equal(await panel.ask('MUTE 1 ON'), 'OK MUTE 1 ON');
    for (const line of ['MUTE 2 ON', 'MUTE 7 ON', 'GAIN 4 6'])
      assert.match(await panel.ask(line), /^ERROR REFUSED .* never answered, so the numbers from 2 on/);
    assert.deepEqual(
      [(await panel.status()).length, panel.lines.includes('ONLINE ON'), mutesOf(third)],
      [7, false, LIVE],
    );
    assert.match(await panel.ask('MUTE ALL ON'), /^ERROR TIMEOUT/);
    assert.deepEqual(mutesOf(third), MUTED);
    absent.powerOn();
    await time.advance(60_000);
    for (const line of ['ONLINE ON', 'MUTE 4 ON', 'GAIN 4 0', 'GAIN 2 0'])
      assert.ok(panel.lines.includes(line), line);
    assert.equal(await panel.ask('MUTE 4 OFF'), 'OK MUTE 4 OFF');
    assert.deepEqual(mutesOf(third), [false, true, true, true]);
  });

  it('are not given to several receivers that the list does not put in order', async () => {
    const both = [await simulate('mcr4', { location: 'Aula' }), await simulate('mcr4', { location: 'Aula' })];
    await start([siteOf(both), inAula()]);
    const panel = await connect();
    assert.deepEqual(await panel.status(), ['ONLINE OFF']);
    for (const line of ['MUTE 1 ON', 'MUTE ALL ON'])
      assert.match(await panel.ask(line), /^ERROR REFUSED .*several/);
    assert.match(await panel.ask('ROOM Aula'), /^ERROR ROOM .*several receivers.*site's devices/);
    assert.deepEqual(await panel.hears(() => panel.ask('ROOMS')), ['OK ROOMS']);
    assert.deepEqual(both.map(mutesOf), [LIVE, LIVE]);
  });

  it('do not depend on an expected device whose room is unknown', async () => {
    const [first, second, absent] = [await simulate('rack'), await simulate('rack'), await simulate('rack')];
    absent.powerOff();
    await start([{ ...listing([first, second]), hosts: hostOf(absent) }, inAula()]);
    assert.equal(await (await connect()).ask('MUTE ALL ON'), 'OK MUTE ALL ON');
  });

  it('pass to a replacement on the same connection, even one with fewer channels', async () => {
    const [old, second, spare] = [await simulate('mcr4'), await simulate('mcr4'), await simulate('mcr2')];
    spare.set('/audio/rx1/gain', -12);
    const nodes = [{ ...listing([old, second]), hosts: hostOf(spare) }, inAula()];
    const flow = await start(nodes);
    const panel = await connect();
    await panel.status();
    await panel.hears(() => old.powerOff(), 'ONLINE OFF');
    const replace = () =>
      flow.command('replace', { device: old.get(SERIAL) }, { successor: spare.get(SERIAL) });
    await panel.hears(replace, 'ONLINE ON', 'GAIN 1 -12', 'MUTE 3 UNKNOWN');
    assert.deepEqual(await panel.send('MUTE 2 ON\rMUTE 5 ON\r', 2), ['OK MUTE 2 ON', 'OK MUTE 5 ON']);
    await restart(nodes);
    const again = await connect();
    assert.match(await again.ask('MUTE 3 ON'), /^ERROR REFUSED/);
    assert.equal(await again.ask('MUTE 8 ON'), 'OK MUTE 8 ON');
    assert.deepEqual(
      [mutes(spare, 2), mutesOf(second)],
      [
        [false, true],
        [true, false, false, true],
      ],
    );
  });

  it('pass to a new unit at a listed address', async () => {
    const [old, second] = [await simulate('rack'), await simulate('rack')];
    await start([listing([old, second]), inAula()]);
    const panel = await connect();
    const { port } = old;
    await panel.hears(() => old.stop(), 'ONLINE OFF');
    const fresh = await simulate('mcr2', { port, serial: '9999999999' });
    await time.advance(60_000);
    assert.deepEqual(await panel.send('MUTE 1 ON\rMUTE 2 ON\r', 2), ['OK MUTE 1 ON', 'OK MUTE 2 ON']);
    assert.deepEqual(
      [mutes(fresh, 2), mutes(second, 1), (await panel.status())[0]],
      [[true, false], [true], 'ONLINE ON'],
    );
    assert.equal(await panel.ask('MUTE ALL ON'), 'OK MUTE ALL ON');
  });

  it('pass to a new unit at the address of an unlisted one', async () => {
    const old = await simulate('rack', { location: 'Aula' });
    await start([siteOf([old]), inAula()]);
    const panel = await connect();
    const { port } = old;
    await panel.hears(() => old.stop(), 'ONLINE OFF');
    const fresh = await simulate('rack', { port, serial: '9999999999', location: 'Aula' });
    await time.advance(60_000);
    assert.deepEqual([await panel.ask('MUTE 1 ON'), mutes(fresh, 1)], ['OK MUTE 1 ON', [true]]);
  });

  it('follow the list when it is changed, with nothing left of the old receiver', async () => {
    const [quad, rack] = [await simulate('mcr4'), await simulate('rack')];
    quad.set('/rx1/mute_state', true);
    const flow = await start([listing([quad, rack]), inAula()]);
    await flow.deploy([listing([rack, quad]), inAula()], 'nodes');
    assert.ok((await (await connect()).status()).includes('MUTE 2 ON'));
    await flow.deploy([listing([rack]), inAula()], 'nodes');
    const status = await (await connect()).status();
    assert.deepEqual(
      status.filter((line) => line.startsWith('MUTE')),
      ['MUTE 1 OFF'],
    );
  });
});
