const assert = require('node:assert/strict');
const { once } = require('node:events');
const net = require('node:net');
const { LIVE, mutesOf, onSite, siteOf } = require('../../../support/campus');
const { listing, useRoomControl } = require('./control-room');

describe("ssc-room-control's port", () => {
  const { time, room, simulate, start, control, connect, eventually, port } = useRoomControl();
  const warnings = (flow) => flow.log.filter(({ level }) => level <= 30).map(({ msg }) => msg);

  async function serving(settings) {
    const aula = await room('Aula');
    const nodes = [siteOf([aula]), control({ rooms: 'Aula', ...settings })];
    return { aula, nodes, flow: await start(nodes) };
  }

  it('answers a client that half-closes, Telnet codes and a last line without an ending included', async () => {
    const { aula, flow } = await serving();
    const panel = await connect();
    panel.socket.end(Buffer.from('\xff\xfd\x03\xff\xfb\x18MUTE 1 ON\nMUTE 2 ON', 'latin1'));
    await panel.closed();
    assert.deepEqual(panel.lines, ['MUTE 1 ON', 'OK MUTE 1 ON', 'MUTE 2 ON', 'OK MUTE 2 ON']);
    assert.deepEqual(mutesOf(aula), [true, true, false, false]);
    await time.within(1000, () => flow.status('control').fill === 'green');
  });

  it('runs the whole lines of a client whose connection breaks, and not its last piece', async () => {
    const { aula } = await serving();
    aula.receiver.network.answerMs = 50;
    const panel = await connect();
    panel.socket.write('MUTE 1 ON\rMUTE 2 ON\rMUTE 3 ON');
    await time.settle();
    panel.socket.resetAndDestroy();
    await time.advance(2000);
    assert.deepEqual(mutesOf(aula), [true, true, false, false]);
  });

  it('closes a client that is not allowed, and says once how to allow it', async () => {
    const { aula, flow } = await serving({ allow: ['127.0.0.1', '127.0.1.0/24'] });
    for (let attempt = 0; attempt < 3; attempt++) {
      const stranger = await connect({ localAddress: '127.0.0.2' });
      stranger.socket.write('MUTE 1 ON\r');
      await stranger.closed();
      assert.equal(stranger.bytes.length, 0);
    }
    assert.deepEqual(mutesOf(aula), LIVE);
    assert.equal(warnings(flow).length, 1);
    assert.match(warnings(flow)[0], /add 127\.0\.0\.2 to "Allowed clients"/);
    assert.equal(await (await connect({ localAddress: '127.0.1.9' })).ask('STATUS'), 'OK STATUS');
  });

  for (const [what, opening] of [
    ['an HTTP request', 'POST / HTTP/1.1\r\nHost: localhost\r\n\r\n'],
    ['an HTTP request with a long path', `POST /${'x'.repeat(2000)} HTTP/1.1\r\n\r\n`],
    ['a TLS handshake', '\x16\x03\x01\x02\x00\x01\r\n'],
  ]) {
    it(`closes a client that opens with ${what}, and runs nothing of it`, async () => {
      const { aula, flow } = await serving();
      const browser = await connect();
      browser.socket.write(`${opening}MUTE ALL ON\r\n`);
      await browser.closed();
      await time.advance(100);
      assert.deepEqual([browser.bytes.length, mutesOf(aula), warnings(flow).length], [0, LIVE, 1]);
    });
  }

  it('takes 1,000 waiting commands, and closes a client with more', async () => {
    const { flow } = await serving();
    const [flooder, other] = [await connect(), await connect()];
    assert.equal((await flooder.send('X\r'.repeat(1000), 1000)).length, 1000);
    flooder.socket.write('X\r'.repeat(1001));
    await flooder.closed();
    assert.match(warnings(flow)[0], /over 1000 commands/);
    assert.equal(await other.ask('MUTE 1 ON'), 'OK MUTE 1 ON');
  });

  it('closes a client that does not read, and no other', async () => {
    const absent = Array.from(
      { length: 200 },
      (_, index) => `${1_000_000_000 + index}, ${'x'.repeat(90)} ${index}`,
    );
    const site = listing([await simulate('rack')]);
    const flow = await start([{ ...site, devices: [site.devices, ...absent].join('\n') }, control()]);
    const [deaf, other] = [await connect(), await connect()];
    deaf.socket.pause().write('ROOMS\r'.repeat(1000));
    await eventually(() => warnings(flow).some((text) => /does not read/.test(text)));
    assert.deepEqual(await other.send('ROOM Aula\rMUTE 1 ON\r', 2), ['OK ROOM Aula', 'OK MUTE 1 ON']);
  });

  it('shows that it is busy, warns once, and opens when it is free', async () => {
    const squatter = net.createServer().listen(port(), '127.0.0.1');
    await once(squatter, 'listening');
    const { flow } = await serving().finally(async () => {
      await time.advance(7000);
      squatter.close();
    });
    assert.deepEqual([flow.status('control').text, warnings(flow).length], ['status.portInUse', 1]);
    await time.within(3000, () => flow.status('control').fill === 'green');
    assert.equal(await (await connect()).ask('STATUS'), 'OK STATUS');
  });

  it('keeps its clients and their feedback through a deploy of other nodes', async () => {
    const { aula, nodes, flow } = await serving();
    const panel = await connect();
    await flow.deploy([...nodes, onSite('alarm', 'mute')], 'nodes');
    await panel.hears(() => aula.receiver.set('/rx2/mute_state', true), 'MUTE 2 ON');
  });

  it('stays shut if the allowed clients cannot be read', async () => {
    const aula = await room('Aula');
    const flow = await start([siteOf([aula]), control({ allow: 'panel.local' })], { wait: false });
    await time.within(1000, () => flow.status('control').text === 'status.badSettings');
    await assert.rejects(connect(), { code: 'ECONNREFUSED' });
  });
});
