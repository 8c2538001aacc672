const assert = require('node:assert/strict');
const { RecentWrites } = require('../../../lib/client/values/recent-writes');
const { fakeClock } = require('../../support/fake-clock');
const { read, write } = require('./fakes');

const [GAIN, MUTE] = ['/audio/rx1/gain', '/rx1/mute_state'];

describe('the memory of recent writes', () => {
  const clock = fakeClock();
  let writes, network, asked, xid, found, whileReading;

  function send(call) {
    const pending = { batch: { calls: [call] }, xid: (xid += 2), lastSentAt: performance.now() };
    writes.firstSent(pending);
    return (lastSentAt = pending.lastSentAt, value = call.argument) => {
      call.answer(value);
      writes.confirmed(call, { ...pending, lastSentAt });
    };
  }
  const wrote = (address, ...values) => values.forEach((value) => send(write(address, value))());

  /** Runs a check against a device at which every read finds `found`. */
  function run(task) {
    for (const [call] of task) {
      if (!call) continue;
      asked.push(
        `${call.kind === 'read' ? 'read' : JSON.stringify(call.argument)}@${performance.now() - 20_000}`,
      );
      if (call.kind === 'write') send(call)();
      else {
        assert.equal(call.unhurried, true);
        whileReading();
        call.answer(found);
      }
    }
  }
  const within = (ms) => (clock.tick(ms), asked.splice(0).join(' '));
  const lateReply = (replyXid, address = GAIN) =>
    writes.lateReply(replyXid, { values: new Map([[address, 0]]) });
  const rereadDelay = (address = GAIN) => writes.rereadDelay(read(address, { value: 0 }), undefined);

  beforeEach(() => {
    clock.tick(20_000);
    [network, asked, xid, found, whileReading] = [{ faulty: true }, [], 10, 6, () => {}];
    writes = new RecentWrites(network, run);
  });

  for (const [what, act, checks] of [
    ['a single write', () => wrote(GAIN, 6), ''],
    ['two writes on a sound network', () => ((network.faulty = false), wrote(GAIN, 0, 6)), ''],
    ['two writes on a faulty one', () => wrote(GAIN, 0, 6), 'read@250 read@1500'],
    ['three writes', () => wrote(GAIN, 0, 12, 6), 'read@250 read@1500'],
    [
      'two writes just under 4 s apart',
      () => (wrote(GAIN, 0), clock.tick(3999), wrote(GAIN, 6)),
      'read@4249 read@5499',
    ],
    ['two writes 4 s apart', () => (wrote(GAIN, 0), clock.tick(4000), wrote(GAIN, 6)), ''],
    [
      'the same if the first was never confirmed',
      () => (send(write(GAIN, 0)), clock.tick(4000), wrote(GAIN, 6)),
      'read@4250 read@5500',
    ],
    [
      'the same if the first was resent',
      () => (send(write(GAIN, 0))(20_001), clock.tick(4000), wrote(GAIN, 6)),
      'read@4250 read@5500',
    ],
    [
      'two writes that must not be repeated',
      () => [0, 6].forEach((value) => send(write(GAIN, value, { once: true }))()),
      '',
    ],
    ['two writes to an unknown method', () => wrote('/fog/level', 0, 6), ''],
    ['two writes to a device that has gone', () => (wrote(GAIN, 0, 6), writes.clear()), ''],
  ]) {
    it(`checks ${what}: ${checks || 'never'}`, () => {
      act();
      assert.equal(within(20_000), checks);
    });
  }

  for (const [what, address, values, value, ms, checks] of [
    ['an earlier value is back', GAIN, [0, 12, 6], 0, 250, 'read@250 6@250'],
    ['an earlier list is back', GAIN, [[0], [6]], [0], 250, 'read@250 [6]@250'],
    ['somebody has set another value', GAIN, [0, 6], 12, 9000, 'read@250 read@1500'],
    ['an unmute is undone', MUTE, [true, false], true, 9000, 'read@250 false@250'],
  ]) {
    it(`finds that ${what}: ${checks}`, () => {
      found = value;
      wrote(address, ...values);
      assert.equal(within(ms), checks);
    });
  }

  it('stops repairing 4 s after the earlier write, however often it has repaired', () => {
    found = 0;
    wrote(GAIN, 0, 6);
    assert.match(within(60_000), / 6@3750 read@4000 read@5250$/);
  });

  it('does not repeat an unmute if the read took so long that somebody may have muted', () => {
    found = true;
    whileReading = () => clock.tick(51);
    wrote(MUTE, true, false);
    assert.equal(within(9000), 'read@250');
  });

  it('is as careful with an unmute that got a bare success in place of its value', () => {
    found = true;
    wrote(MUTE, true);
    send(write(MUTE, false))(undefined, null);
    assert.equal(within(9000), 'read@250 false@250');
  });

  it('repairs nothing on a device that has gone during the read', () => {
    found = 0;
    whileReading = () => writes.clear();
    wrote(GAIN, 0, 6);
    assert.equal(within(9000), 'read@250');
  });

  for (const [what, replyXid, address, checks] of [
    ['the earlier write', 12, GAIN, 'read@9000 6@9000'],
    ['a request before that', 10, GAIN, ''],
    ['the last write', 14, GAIN, ''],
    ['another address', 12, MUTE, ''],
  ]) {
    it(`checks after late replies to ${what}: ${checks || 'never'}`, () => {
      [network.faulty, found] = [false, 0];
      wrote(GAIN, 0, 6);
      clock.tick(9000);
      for (const copy of [replyXid, replyXid]) lateReply(copy, address);
      assert.equal(clock.timers(), checks ? 1 : 0);
      assert.equal(within(0), checks);
    });
  }

  it('leaves a write alone that is still under way', () => {
    wrote(GAIN, 0);
    send(write(GAIN, 6));
    lateReply(12);
    assert.deepEqual([rereadDelay(), within(0)], [0, '']);
  });

  it('has a read asked again that contradicts a fresh write', () => {
    wrote(GAIN, 6);
    clock.tick(100);
    assert.deepEqual([rereadDelay(), rereadDelay(MUTE)], [150, 0]);
    writes.clear();
    assert.equal(rereadDelay(), 0);
  });

  for (const [ms, timers] of [
    [9999, 1],
    [10_000, 0],
  ]) {
    it(`${timers ? 'keeps' : 'forgets'} a write and its checks after ${ms} ms`, () => {
      network.faulty = false;
      wrote(GAIN, 0, 6);
      clock.tick(ms);
      lateReply(12);
      writes.prune();
      assert.equal(clock.timers(), timers);
      lateReply(12);
      assert.equal(clock.timers(), timers);
    });
  }

  it('is empty until a write, and again once that is forgotten', () => {
    const seen = [writes.empty];
    wrote(GAIN, 6);
    seen.push(writes.empty);
    clock.tick(10_000);
    writes.prune();
    assert.deepEqual([...seen, writes.empty], [true, false, true]);
  });

  it('knows an earlier write by the value that the device made of it', () => {
    found = 12;
    send(write(GAIN, 99))(undefined, 12);
    wrote(GAIN, 6);
    assert.equal(within(250), 'read@250 6@250');
  });
});
