const assert = require('node:assert/strict');
const dgram = require('node:dgram');
const { once } = require('node:events');
const { setImmediate: realTurn } = require('node:timers/promises');
const sinon = require('sinon');
const { Backlog, backlog } = require('../../../lib/client/backlog');
const { Transport } = require('../../../lib/client/connection/transport');
const { DeadlineTimer } = require('../../../lib/client/requests/deadline-timer');

describe('the backlog', () => {
  let now, turns, done;
  const work = (name, ms) => () => {
    now += ms;
    done.push(name);
  };

  /** Gives what was done since the last call, up to the end of the next turn of the event loop. */
  function turn() {
    for (const callback of turns.splice(0)) callback();
    return done.splice(0);
  }

  beforeEach(() => {
    [now, turns, done] = [0, [], []];
    sinon.stub(performance, 'now').callsFake(() => now);
    sinon.stub(globalThis, 'setImmediate').callsFake((callback) => ({ position: turns.push(callback) }));
    sinon.stub(globalThis, 'clearImmediate');
  });
  afterEach(() => {
    while (turns.length > 0) turn();
    sinon.restore();
  });

  it('does a little work at once, however much time passes between', () => {
    const own = new Backlog();
    own.run(work('a', 7));
    now += 1000;
    own.run(work('b', 7));
    assert.deepEqual([done, turns], [['a', 'b'], []]);
  });

  it('does much work in order, a slice in each turn', () => {
    const own = new Backlog();
    for (const name of 'abcdefg') own.run(work(name, 5));
    assert.deepEqual(done.splice(0), ['a', 'b', 'c']);
    own.run(work('h', 0));
    assert.deepEqual([turn(), turn(), turns], [['d', 'e', 'f'], ['g', 'h'], []]);
  });

  describe('and a resend', () => {
    let deadlineTimer;
    beforeEach(() => {
      const timer = sinon.stub(globalThis, 'setTimeout');
      deadlineTimer = new DeadlineTimer(work('resend', 0));
      deadlineTimer.fireBy(0);
      timer.restore();
      backlog.run(work('a', 100));
      backlog.run(work('b', 100));
      timer.firstCall.args[0]();
    });

    it('lets the datagrams that wait go first', () => {
      backlog.run(work('c', 0));
      assert.deepEqual(
        [turn(), turn()],
        [
          ['a', 'b'],
          ['c', 'resend'],
        ],
      );
    });

    it('drops the resend if one of them is the answer', () => {
      backlog.run(() => deadlineTimer.stop());
      assert.deepEqual([turn(), turn()], [['a', 'b'], []]);
    });
  });

  describe('and a socket', () => {
    let device, transport, arrived;

    async function receive(count) {
      for (let number = 1; number <= count; number++)
        device.send(`${number}`, transport.localPort, '127.0.0.1');
      while (arrived < count) await realTurn();
    }

    beforeEach(async () => {
      device = dgram.createSocket('udp4').bind(0, '127.0.0.1');
      await once(device, 'listening');
      await new Promise((opened) => {
        const received = (datagram) => done.push(Number(datagram));
        const endpoint = { host: '127.0.0.1', port: device.address().port };
        transport = new Transport(endpoint, 0, Promise.resolve(), { opened, received });
        transport.open();
      });
      arrived = 0;
      transport.socket.on('message', () => arrived++);
      backlog.run(() => (now += 100));
    });
    afterEach(() => Promise.all([transport.close(), once(device.close(), 'close')]));

    it('keeps no more than 32 datagrams of a device waiting, and loses none', async () => {
      await receive(35);
      assert.deepEqual(done.splice(0), [1, 2, 3]);
      assert.deepEqual(
        turn(),
        Array.from({ length: 32 }, (_, index) => index + 4),
      );
    });

    it('passes nothing on once it is closed', async () => {
      await receive(2);
      await transport.close();
      assert.deepEqual(turn(), []);
    });
  });
});
