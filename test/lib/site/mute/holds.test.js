const assert = require('node:assert/strict');
const { fakeClock } = require('../../../support/fake-clock');
const { HoldRig, linkOf, muteOf } = require('./hold-rig');

const MUTED = 'mute a/1, mute a/2, muted 2';
const PUT_BACK = 'unmute a/1, unmute a/2, unmuted 2';

describe('the rules of a hold', () => {
  const clock = fakeClock();
  let rig, a, node;
  beforeEach(() => {
    rig = new HoldRig();
    a = rig.add('a');
    node = rig.node('n', { rooms: 'Aula' });
  });

  it('mutes its rooms, and puts back only what was live', () => {
    rig.add('b', { room: 'Foyer' });
    rig.add('charger', { model: 'chg4' });
    rig.change(a, muteOf(2), true);
    assert.equal(rig.hold(node).run(), MUTED);
    assert.equal(rig.hold(node).run(), MUTED);
    assert.equal(rig.release(node).run(), 'unmute a/1, unmuted 1');
    assert.deepEqual([rig.leftMuted, rig.model.holds.size], [[], 0]);
    assert.equal(rig.release(node).run(), 'unmuted 0');
  });

  it('has each change of a hold saved, and nothing else', () => {
    const isSaved = (act) => ((rig.saves = 0), act(), rig.saves > 0);
    const saved = {
      idle: isSaved(() => rig.holds.enforce(a)),
      begun: isSaved(() => rig.hold(node)),
      reported: isSaved(() => rig.run()),
      lasting: isSaved(() => rig.holds.enforce(a)),
      ended: isSaved(() => rig.release(node)),
      restored: isSaved(() => rig.run()),
    };
    assert.deepEqual(saved, {
      idle: false,
      begun: true,
      reported: true,
      lasting: false,
      ended: true,
      restored: true,
    });
  });

  it('leaves the channels muted without restore', () => {
    const keeping = rig.node('k', { restore: false });
    rig.hold(keeping).run();
    assert.deepEqual([rig.release(keeping).run(), rig.leftMuted], ['unmuted 0', []]);
  });

  it('ends on old news without unmuting, and puts back at a later false', () => {
    rig.hold(node).run();
    assert.equal(rig.release(node, {}, false).run(), 'unmuted 0 a/1:SSC_BLOCKED a/2:SSC_BLOCKED');
    assert.deepEqual([rig.leftMuted, rig.model.holds.size], [['a/1', 'a/2'], 0]);
    assert.equal(rig.release(node, {}, false).run(), 'unmuted 0');
    assert.equal(rig.release(rig.node('other')).run(), 'unmuted 0');
    assert.equal(rig.release(node).run(), PUT_BACK);
  });

  it('stacks, and names all that stand in the way of an unmute', () => {
    const other = rig.node('m');
    rig.hold(node).hold(other).run();
    assert.equal(rig.set(false).run(), 'unmuted 0 a/1:SSC_HELD a/2:SSC_HELD');
    assert.match(
      rig.lastResult.unconfirmed[0].failure.message,
      /by "Node n" and "Node m", so nothing was sent.*End hold/,
    );
    assert.equal(rig.release(node).run(), 'unmuted 0 a/1:SSC_HELD a/2:SSC_HELD');
    assert.equal(rig.release(other).run(), PUT_BACK);
  });

  it('lets go of one channel and keeps the other', () => {
    rig.hold(node).run();
    assert.equal(rig.release(node, { device: 'a', channel: 2 }).run(), 'unmute a/2, unmuted 1');
    assert.deepEqual(
      a.channels.map((channel) => rig.namesOn(channel)),
      [['Node n'], []],
    );
    assert.equal(rig.release(node, { device: 'a', channel: 1 }).run(), 'unmute a/1, unmuted 1');
    assert.equal(rig.model.holds.size, 0);
  });

  it('lets go of one receiver and keeps the other', () => {
    rig.add('b');
    rig.hold(node).run();
    assert.equal(rig.release(node, { device: 'a' }).run(), PUT_BACK);
    assert.equal(rig.objectionTo(rig.model.devices.get('b').channels[0]).code, 'SSC_HELD');
  });

  it('keeps a channel muted that was muted on purpose meanwhile', () => {
    rig.hold(node).run();
    rig.saves = 0;
    rig.set(true, { channel: 1 }).run();
    assert.ok(rig.saves > 0, 'The deliberate mute was not saved.');
    assert.equal(rig.release(node).run(), 'unmute a/2, unmuted 1');
  });

  it('undoes an unmute, calms down in a fight, and reports each change of ok', () => {
    rig.hold(node).run();
    rig.change(a, muteOf(1), false);
    assert.equal(rig.run(), 'mute a/1');
    rig.change(a, muteOf(1), false);
    assert.equal(rig.run(), 'again muted 1 a/1:SSC_NOT_APPLIED');
    clock.tick(499);
    assert.equal(rig.run(), '');
    clock.tick(1);
    assert.equal(rig.run(), 'mute a/1');
    clock.tick(2000);
    assert.deepEqual([rig.run(), clock.timers()], ['again muted 2', 0]);
  });

  it('covers a receiver that is found later, and keeps one that moves out', () => {
    rig.hold(node).run();
    const b = rig.add('b');
    assert.equal(rig.run(), 'mute b/1, mute b/2');
    rig.place(b, 'Foyer');
    assert.deepEqual([rig.run(), rig.namesOn(b.channels[0])], ['', ['Node n']]);
    assert.equal(rig.release(node).run(), 'unmute a/1, unmute a/2, unmute b/1, unmute b/2, unmuted 4');
  });

  it('is not ok while a receiver is dead, nor again until it is confirmed muted', () => {
    rig.hold(node).run();
    rig.setPresence(a, 'offline');
    assert.equal(rig.run(), 'again muted 0 a:SSC_TIMEOUT');
    a.lease.values.set(muteOf(1), false);
    rig.setPresence(a, 'online');
    rig.update();
    assert.deepEqual(rig.reports, []);
    assert.equal(rig.run(), 'mute a/1, again muted 2');
  });

  it('leaves a receiver muted that is offline at the end, also when it returns', () => {
    rig.hold(node).run();
    rig.setPresence(a, 'offline');
    rig.run();
    assert.equal(rig.release(node).run(), 'unmuted 0 a:SSC_TIMEOUT');
    assert.match(rig.lastResult.unconfirmed[0].failure.message, /Check its cable/);
    rig.setPresence(a, 'online');
    assert.deepEqual([rig.run(), rig.leftMuted], ['', ['a/1', 'a/2']]);
    rig.change(a, muteOf(1), false);
    assert.deepEqual(rig.leftMuted, ['a/2']);
    rig.set(true).run();
    assert.deepEqual(rig.leftMuted, []);
  });

  it('reads an unknown state ahead of the mute, even if the false follows at once', () => {
    a.lease.values.set(muteOf(2), true);
    rig.setPresence(a, 'connecting');
    rig.hold(node).release(node);
    assert.equal(rig.run(), 'mute a/1, mute a/2, unmute a/1, muted 2, unmuted 1');
  });

  it('does not unmute what it could not read before', () => {
    rig.change(a, muteOf(1), undefined);
    rig.hold(node).run();
    assert.equal(rig.release(node).run(), 'unmute a/2, unmuted 1 a/1:SSC_NOT_APPLIED');
  });

  it('counts a channel without a link as silent, and mutes it when it links', () => {
    a.lease.refuses.set(muteOf(1), 'SSC_424');
    rig.change(a, linkOf(1), false);
    assert.equal(rig.hold(node).run(), MUTED);
    a.lease.refuses.clear();
    rig.change(a, linkOf(1), true);
    assert.equal(rig.run(), 'mute a/1');
  });

  it('stays not ok when a further claim succeeds beside one that failed', () => {
    a.lease.refuses.set(muteOf(1), 'SSC_403');
    assert.equal(rig.hold(node, { channel: 1 }).run(), 'mute a/1, muted 0 a/1:SSC_403');
    assert.equal(rig.hold(node, { channel: 2 }).run(), 'mute a/2, muted 1');
    a.lease.refuses.clear();
    assert.equal(rig.hold(node, { channel: 1 }).run(), 'mute a/1, muted 1, again muted 2');
  });

  it('reports a repeated true that succeeds only once', () => {
    a.lease.refuses.set(muteOf(1), 'SSC_403');
    rig.hold(node).run();
    a.lease.refuses.clear();
    assert.equal(rig.hold(node).run(), MUTED);
  });

  it('is not ok without a receiver, or beside a device that may be one', () => {
    assert.equal(rig.hold(rig.node('m', { rooms: 'Foyer' })).run(), 'muted 0 :SSC_NO_DEVICE');
    rig.add('b', { room: 'Foyer' });
    assert.equal(rig.run(), 'mute b/1, mute b/2, again muted 2');
    const expected = rig.add('x', { model: null, room: null, presence: 'connecting' });
    assert.deepEqual([rig.run(), rig.model.holds.get('m').result.ok], ['', null]);
    rig.setPresence(expected, 'offline');
    assert.equal(rig.run(), 'again muted 2 x:SSC_TIMEOUT');
    assert.equal(rig.release(rig.node('m', { rooms: 'Foyer' })).run(), 'unmute b/1, unmute b/2, unmuted 2');
  });

  it('sends no further report ahead of the first', () => {
    rig.firstSearch = true;
    assert.equal(rig.hold(node).run(), 'mute a/1, mute a/2');
    rig.firstSearch = false;
    rig.mutes.proceed();
    assert.equal(rig.run(), 'muted 2');
  });

  it('ends each claim at its limit, and leaves the channels muted', () => {
    const timed = rig.node('t', { limitMs: 1000 });
    rig.hold(rig.node('endless', { rooms: 'Foyer' })).run();
    assert.equal(rig.holds.nextLimit, Infinity);
    rig.hold(timed, { channel: 1 }).run();
    clock.tick(300);
    rig.hold(timed, { channel: 2 }).hold(timed, { channel: 1 }).run();
    rig.holds.endExpired(999);
    assert.deepEqual([rig.holds.nextLimit, rig.logged], [1000, []]);
    rig.holds.endExpired(1000);
    assert.deepEqual([rig.run(), rig.leftMuted, rig.holds.nextLimit], ['', ['a/1'], 1300]);
    assert.match(rig.logged.join(), /"Node t" has ended, because its time is up/);
  });

  it('ends when its node is gone, but not when a deploy has put another in its place', () => {
    rig.hold(node).run();
    rig.node('n', { name: 'Renamed', rooms: 'Aula' });
    rig.holds.endOrphans(() => true);
    assert.deepEqual(rig.namesOn(a.channels[0]), ['Renamed']);
    rig.holds.endOrphans(() => false);
    assert.deepEqual([rig.run(), rig.leftMuted], ['', ['a/1', 'a/2']]);
    assert.match(rig.logged.join(), /"Renamed" has ended, because its node is no longer running/);
  });

  it("follows its node's rooms after a deploy, without unmuting those that it has left", () => {
    rig.add('b', { room: 'Foyer' });
    rig.hold(node).run();
    rig.node('n', { rooms: 'Foyer' });
    assert.deepEqual([rig.run(), rig.leftMuted], ['mute b/1, mute b/2', ['a/1', 'a/2']]);
  });

  it('puts nothing back once a deploy has switched restore off', () => {
    rig.hold(node).run();
    assert.equal(rig.release(rig.node('n', { rooms: 'Aula', restore: false })).run(), 'unmuted 0');
  });

  it('does not call a receiver muted that is not being contacted', () => {
    rig.disconnect();
    assert.equal(rig.hold(node).run(), 'muted 0 a:SSC_CLOSED');
    assert.equal(rig.release(node).run(), 'unmuted 0');
    assert.equal(rig.set(true).run(), 'muted 0 a:SSC_CLOSED');
  });

  const muteAnd = (act) => () => (rig.hold(node).run(), act());
  for (const [what, act, advice] of [
    ['no receiver', () => rig.set(true, { channel: 3 }), /no such receiver or channel/],
    ['old news', muteAnd(() => rig.release(node, {}, false)), /Send false again/],
    [
      'an unknown earlier state',
      () => (rig.change(a, muteOf(1), undefined), muteAnd(() => rig.release(node))()),
      /could not be read before the hold/,
    ],
    ['a stopped site', () => (rig.disconnect(), rig.set(true)), /site is not running/],
    [
      'a device that never answered',
      () => (rig.add('x', { model: null, presence: 'offline' }), rig.set(true)),
      /expected, but has never answered/,
    ],
    [
      'an unmute while the report waited',
      () => {
        rig.firstSearch = true;
        rig.set(true).run();
        rig.change(a, muteOf(1), false);
        rig.firstSearch = false;
        rig.mutes.proceed();
      },
      /not muted any more/,
    ],
  ]) {
    it(`explains ${what}`, () => {
      act();
      rig.run();
      assert.match(rig.lastResult.unconfirmed[0].failure.message, advice);
    });
  }

  it('still puts back after a deploy that changes nothing, or switches restore off for another hold', () => {
    rig.add('b', { room: 'Foyer' });
    rig
      .hold(node)
      .hold(rig.node('m', { rooms: 'Foyer' }))
      .run();
    rig.node('m', { rooms: 'Foyer', restore: false });
    assert.equal(rig.release(rig.node('n', { rooms: 'Aula' })).run(), PUT_BACK);
  });

  it('does not take two rooms for one whose name joins them', () => {
    rig.hold(rig.node('n', { rooms: ['Au', 'la'] })).run();
    rig.node('n', { rooms: 'Aula' });
    assert.equal(rig.run(), 'mute a/1, mute a/2, again muted 2');
  });

  it('gives a true that comes after the limit a time of its own, and leaves other holds alone', () => {
    const timed = rig.node('t', { limitMs: 1000 });
    rig.hold(timed).hold(node).run();
    clock.tick(1500);
    rig.hold(timed).run();
    assert.deepEqual([rig.holds.nextLimit, rig.logged.length], [2500, 1]);
  });

  it('is ok without a further report when a second claim succeeds too', () => {
    rig.hold(node, { channel: 1 }).run();
    assert.equal(rig.hold(node, { channel: 2 }).run(), 'mute a/2, muted 1');
  });

  it("is not troubled by another hold's channel on the same receiver", () => {
    a.lease.refuses.set(muteOf(2), 'SSC_403');
    rig.hold(node, { channel: 1 }).hold(rig.node('m'), { channel: 2 });
    assert.equal(rig.run(), 'mute a/1, mute a/2, muted 1, muted 0 a/2:SSC_403');
  });

  it('reports a failure without waiting for a first try elsewhere, which it does not count', () => {
    rig.hold(node).run();
    rig.setPresence(a, 'offline');
    rig.add('b');
    rig.update();
    assert.deepEqual(rig.reports, ['again muted 0 a:SSC_TIMEOUT']);
  });

  it('is not ok beside a device that only one of its claims may mean', () => {
    rig.hold(node, { device: 'a' }).hold(node, { room: 'Aula' }).run();
    rig.add('x', { model: null, room: null, presence: 'offline' });
    assert.equal(rig.run(), 'again muted 2 x:SSC_TIMEOUT');
  });

  it('mutes the one held channel of a receiver that is found later', () => {
    rig.hold(node, { channel: 2 }).run();
    rig.add('b');
    assert.equal(rig.run(), 'mute b/2');
  });

  it('needs no read for an earlier state that it knows, and has one that it reads saved', () => {
    rig.change(a, muteOf(1), true);
    rig.hold(node, { channel: 1 });
    assert.equal(rig.requests.length, 1);
    rig.run();
    rig.change(a, muteOf(2), undefined);
    rig.hold(node, { channel: 2 });
    rig.saves = 0;
    rig.requests.shift()();
    assert.ok(rig.saves > 0, 'What was read was not saved.');
  });

  it('waits for the reads of both channels before it puts them back', () => {
    rig.setPresence(a, 'connecting');
    rig.hold(node, { channel: 1 }).hold(node, { channel: 2 }).release(node);
    assert.match(rig.run(), /unmute a\/1, unmute a\/2, .*unmuted 2$/);
  });

  it('reports a receiver that is silent when its earlier state is read', () => {
    rig.setPresence(a, 'offline');
    assert.equal(rig.hold(node).run(), 'mute a/1, mute a/2, muted 0 a:SSC_TIMEOUT');
  });

  it('mutes a held channel at its link, although a deploy came between', () => {
    rig.change(a, linkOf(1), false);
    a.lease.refuses.set(muteOf(1), 'SSC_424');
    rig.hold(node).run();
    rig.deploy();
    assert.equal(rig.run(), '');
    a.lease.refuses.clear();
    rig.change(a, linkOf(1), true);
    assert.equal(rig.run(), 'mute a/1');
  });

  it('has nothing saved for a live channel that it never held', () => {
    rig.set(false).run();
    rig.change(a, muteOf(1), false);
    assert.equal(rig.saves, 0);
  });

  it('does not mute a receiver that the first search finds after the false', () => {
    rig.firstSearch = true;
    rig.hold(node).release(node).run();
    rig.add('b');
    assert.equal(rig.run(), '');
  });

  it('says at a false too that its rooms have no receiver', () => {
    assert.equal(rig.release(rig.node('m', { rooms: 'Foyer' })).run(), 'unmuted 0 :SSC_NO_DEVICE');
  });

  it('has it saved when one of two holds leaves a receiver', () => {
    rig.hold(node).hold(rig.node('m')).run();
    rig.saves = 0;
    rig.release(node).run();
    assert.ok(rig.saves > 0, 'Nothing was saved.');
  });

  it('names another controller as the likely cause of a fight', () => {
    rig.hold(node).run();
    for (let round = 0; round < 2; round++) (rig.change(a, muteOf(1), false), rig.run());
    assert.match(rig.model.holds.get('n').result.unconfirmed[0].failure.message, /another controller/);
  });

  it('does not start as failed because of a mute that failed before it', () => {
    a.lease.refuses.set(muteOf(1), 'SSC_403');
    rig.set(true).run();
    a.lease.refuses.clear();
    rig.hold(node).update();
    assert.equal(rig.model.holds.get('n').result.ok, null);
  });

  it('sends no second mute while the first is unanswered, and answers both', () => {
    assert.equal(rig.hold(node).hold(node).run(), `${MUTED}, muted 2`);
  });
});
