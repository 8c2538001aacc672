const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { createSocket } = require('node:dgram');
const { once } = require('node:events');
const { play } = require('../../../lib/cli/play');
const { runSimulate } = require('../../../lib/cli/simulate');
const { SimulatedRoom, Simulator } = require('../../../lib/simulator');
const { bin, version } = require('../../../package.json');

function speechline(...args) {
  const child = spawn(process.execPath, [require.resolve(`../../../${bin.speechline}`), ...args]);
  const output = { out: '', err: '' };
  child.stdout.on('data', (data) => (output.out += data));
  child.stderr.on('data', (data) => (output.err += data));
  return { child, output, ended: once(child, 'close').then(([code]) => ({ code, ...output })) };
}

/** Runs the command in this process, interrupted as soon as it listens. */
async function simulate(...args) {
  const lines = { out: [], err: [] };
  const io = { out: (text) => lines.out.push(text), err: (text) => lines.err.push(text) };
  const code = await runSimulate(args, io, Promise.resolve());
  return { code, out: lines.out.join('\n'), err: lines.err.join('\n') };
}

async function productAt(port) {
  const socket = createSocket('udp4');
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  socket.send('{"device":{"identity":{"product":null}}}', port, '127.0.0.1');
  const [reply] = await once(socket, 'message');
  socket.close();
  return JSON.parse(reply).device.identity.product;
}

const portsIn = (text) => [...text.matchAll(/127\.0\.0\.1:(\d+)/g)].map(([, port]) => Number(port));

describe('speechline', () => {
  it('prints its version and help', async () => {
    assert.deepEqual(await speechline('--version').ended, { code: 0, out: `${version}\n`, err: '' });
    const { code, out } = await speechline('--help').ended;
    assert.equal(code, 0);
    assert.match(out, /simulate <model>[^]*check <host/);
  });

  it('names an unknown command', async () => {
    const { code, out, err } = await speechline('simulat').ended;
    assert.deepEqual([code, out], [2, '']);
    assert.match(err, /Unknown command "simulat"/);
  });

  it('hands check its arguments and exits with its code', async () => {
    const { code, err } = await speechline('check').ended;
    assert.equal(code, 2);
    assert.match(err, /speechline check --help/);
  });

  for (const signal of ['SIGINT', 'SIGTERM']) {
    it(`simulates until ${signal}`, async () => {
      const { child, output, ended } = speechline('simulate', 'chg2', '--port', '0', '--count', '2');
      try {
        while (portsIn(output.out).length < 2) await once(child.stdout, 'data');
        assert.deepEqual(await Promise.all(portsIn(output.out).map(productAt)), ['CHG2N', 'CHG2N']);
      } finally {
        child.kill(signal);
      }
      const { code, out, err } = await ended;
      assert.deepEqual([code, out.trim().split('\n').length, err], [0, 2, '']);
    });
  }
});

describe('speechline simulate', () => {
  it('takes a model as it is printed on the device', async () => {
    assert.match((await simulate('CHG', '4N', '--port=0')).out, /\(chg4\) listening/);
  });

  it('runs several rooms, each on two ports and with a numbered location', async () => {
    const { out } = await simulate('Room', '--port=0', '--count=2', '--location', ' Hall ');
    assert.match(out, /mcr4.*in Hall 1\n.*chg4.*in Hall 1\n.*mcr4.*in Hall 2\n.*chg4.*in Hall 2$/);
    const ports = portsIn(out);
    assert.deepEqual([ports[1] - ports[0], ports[3] - ports[2]], [1, 1]);
  });

  it('plays typed lines in a room', () => {
    const rooms = [new SimulatedRoom(), new SimulatedRoom({ taken: [1, 2] })];
    for (const line of [' Take 1, 3 ', 'room 2 put back 1', 'battery 3 15 %', 'POWER OFF charger'])
      play(rooms, line);
    assert.deepEqual([rooms[0].taken, rooms[1].taken], [[1, 3], [2]]);
    const { receiver, charger } = rooms[0];
    assert.deepEqual([receiver.get('/mates/tx3/bat_gauge'), receiver.isOn, charger.isOn], [15, true, false]);
    assert.throws(() => play(rooms, 'room 3 take 1'), /room must be from 1 to 2/);
    assert.throws(() => play(rooms, 'drop 1'), /"drop 1" begins with none of take, /);
  });

  it('uses consecutive ports, and starts none if one is taken', async () => {
    const taken = new Simulator({ model: 'rack' });
    await taken.start();
    const result = await simulate('mcr2', '--port', String(taken.port - 1), '--count', '2');
    await taken.stop();
    assert.deepEqual([result.code, result.out], [1, '']);
    assert.match(result.err, /Cannot listen on 127\.0\.0\.1:\d+: the port is in use/);
  });

  for (const [args, message] of [
    [[], /Give a model/],
    [['mcr3'], /model must be one of .* not "mcr3"/],
    [['rack', '--port', '70000'], /port must be from 1 to 65535/],
    [['rack', '--count', 'many'], /--count must be a whole number/],
    [['rack', '--port', '65535', '--count', '2'], /past port 65535/],
    [['room', '--port', '65533', '--count', '2'], /past port 65535/],
    [['room', '--taken', '5'], /microphone must be from 1 to 4/],
    [['rack', '--play'], /need the model room/],
    [['rack', '--bind', 'office'], /must be an IP address/],
    [['rack', '--colour'], /--colour/],
  ]) {
    it(`refuses "${args.join(' ')}"`, async () => {
      const { code, out, err } = await simulate(...args);
      assert.deepEqual([code, out], [2, '']);
      assert.match(err, message);
    });
  }
});
