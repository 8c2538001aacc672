const assert = require('node:assert/strict');
const { once } = require('node:events');
const { Writable } = require('node:stream');
const sinon = require('sinon');
const { Feed } = require('../../../../lib/bridges/board/feed');
const { Viewer } = require('../../../../lib/bridges/board/viewer');
const { roomId, Scope } = require('../../../../lib/site');

const NAMES = Array.from({ length: 1000 }, (_, index) => `Room ${index}`);

describe("the board's feed, at a thousand rooms", () => {
  let clock, feed, site, reads, firmware, failures;

  beforeEach(() => {
    clock = sinon.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'] });
    [reads, firmware, failures] = [0, 'first', []];
    // Reading a room takes a tenth of a millisecond.
    sinon.stub(performance, 'now').value(() => reads / 10);
    const device = () => ({ device: { firmware, host: null }, state: 'online', channels: [], bays: [] });
    site = {
      places: () => NAMES.map((room) => ({ id: roomId({ room }) })),
      room: ({ id }) => ++reads && { room: id, devices: [device()] },
      readinessOf: () => undefined,
      device,
      problemsByKey: () => new Map(),
    };
    feed = new Feed({ site, facts: () => ({ type: 'site' }), failed: (error) => failures.push(error) });
  });
  afterEach(() => sinon.restore());

  /** A stream that takes nothing in while `reading` is false. */
  function browser() {
    const write = (chunk, _encoding, done) => {
      stream.text += chunk;
      if (stream.reading) done();
      else stream.resume = done;
    };
    const stream = Object.assign(new Writable({ write, highWaterMark: 16_384 }), { text: '', reading: true });
    feed.add(new Viewer(stream, 'en', new Scope()));
    return stream;
  }

  function changeAll(next) {
    firmware = next;
    const device = NAMES.map((room) => ({ before: { room }, after: { room } }));
    feed.changed({ site: [], device, channel: [], bay: [], transmitter: [], problem: [], room: [] });
  }

  it('reads nothing and keeps no timer without a viewer', async () => {
    changeAll('second');
    assert.deepEqual([reads, clock.countTimers()], [0, 0]);
    const stream = browser();
    await clock.tickAsync(1000);
    await once(stream.destroy(), 'close');
    changeAll('third');
    assert.deepEqual([reads, clock.countTimers()], [1000, 0]);
  });

  it("lets an alarm's datagrams go first, and then never works for more than 2 ms on end", async () => {
    browser();
    await clock.tickAsync(1000);
    changeAll('second');
    await clock.tickAsync(30);
    assert.equal(reads, 1000);
    while (reads < 2000) {
      const before = reads;
      await clock.nextAsync();
      assert.ok(reads - before <= 21);
    }
  });

  it('does not lose a change that comes in the middle of its work', async () => {
    const stream = browser();
    while (reads < 500) await clock.nextAsync();
    changeAll('second');
    await clock.tickAsync(1000);
    assert.equal(stream.text.match(/second/g).length, 1000);
  });

  it('keeps one event at most for a browser that stops reading, drops it, and serves the others', async () => {
    const [stalled, other] = [browser(), browser()];
    stalled.reading = false;
    for (let second = 0; second < 8; second++) {
      changeAll(`second ${second}`);
      await clock.tickAsync(1000);
    }
    assert.ok(stalled.writableLength < 50_000 && !stalled.destroyed);
    await clock.tickAsync(2000);
    assert.deepEqual([stalled.destroyed, feed.size], [true, 1]);
    assert.equal(other.text.match(/second 7/g).length, 1000);
  });

  it('gives a browser that reads again the present, and not what it has missed', async () => {
    const slow = browser();
    slow.reading = false;
    for (const next of ['first', 'missed', 'present']) {
      changeAll(next);
      await clock.tickAsync(1000);
    }
    slow.reading = true;
    slow.resume();
    await clock.tickAsync(20_000);
    assert.deepEqual([slow.text.match(/missed/), slow.text.match(/present/g).length], [null, 1000]);
    assert.equal(slow.destroyed, false);
  });

  it('ends its streams rather than let pages look current after an error', async () => {
    const stream = browser();
    await clock.tickAsync(1000);
    site.room = () => assert.fail('broken');
    changeAll('second');
    await clock.tickAsync(1000);
    assert.deepEqual([stream.writableEnded, failures.length, clock.countTimers()], [true, 1, 0]);
  });
});
