const assert = require('node:assert/strict');
const { fakeClock } = require('../../../support/fake-clock');
const { HoldRig, linkOf, muteOf } = require('./hold-rig');

const MUTED = 'mute a/1, mute a/2, muted 2';
const UNMUTED = 'unmute a/1, unmute a/2, unmuted 2';

describe('the rules of a plain mute', () => {
  const clock = fakeClock();
  let rig, a;
  beforeEach(() => {
    rig = new HoldRig();
    a = rig.add('a');
  });
  const muteBoth = (device) => [1, 2].forEach((channel) => rig.change(device, muteOf(channel), true));

  it('mutes and unmutes what is selected, once', () => {
    rig.add('b', { room: 'Foyer' });
    assert.equal(rig.set(true, {}, 'Aula').run(), MUTED);
    assert.equal(rig.saves, 0);
    rig.change(a, muteOf(1), false);
    assert.equal(rig.set(false, { room: 'Foyer', channel: 2 }).run(), 'unmute b/2, unmuted 1');
    assert.equal(rig.set(true, { channel: 3 }).run(), 'muted 0 :SSC_NO_DEVICE');
  });

  it('unmutes the channels that are not held', () => {
    rig.hold(rig.node('n'), { channel: 1 }).run();
    assert.equal(rig.set(false).run(), 'unmute a/2, unmuted 1 a/1:SSC_HELD');
  });

  for (const [codes, report] of [
    [['SSC_403'], 'muted 1 a/1:SSC_403'],
    [['SSC_403', 'SSC_403'], 'muted 0 a/1:SSC_403 a/2:SSC_403'],
    [['SSC_TIMEOUT'], 'muted 1 a/1:SSC_TIMEOUT'],
    [['SSC_TIMEOUT', 'SSC_403'], 'muted 0 a/1:SSC_TIMEOUT a/2:SSC_403'],
    ...['SSC_TIMEOUT', 'SSC_WRONG_DEVICE', 'SSC_CLOSED', 'SSC_BUSY'].map((code) => [
      [code, code],
      `muted 0 a:${code}`,
    ]),
  ]) {
    it(`reports ${codes} as "${report}"`, () => {
      codes.forEach((code, index) => a.lease.refuses.set(muteOf(index + 1), code));
      assert.equal(rig.set(true).run(), `mute a/1, mute a/2, ${report}`);
    });
  }

  it('names the channel if only one of a dead receiver was meant', () => {
    rig.setPresence(a, 'offline');
    assert.equal(rig.set(true, { channel: 2 }).run(), 'mute a/2, muted 0 a/2:SSC_TIMEOUT');
  });

  for (const [code, report] of [
    ['SSC_424', 'muted 1'],
    ['SSC_NOT_APPLIED', 'muted 1'],
    ['SSC_TIMEOUT', 'muted 0 a/1:SSC_TIMEOUT'],
  ]) {
    it(`reports ${code} from a channel without a link as "${report}"`, () => {
      rig.change(a, linkOf(1), false);
      a.lease.refuses.set(muteOf(1), code);
      assert.equal(rig.set(true, { channel: 1 }).run(), `mute a/1, ${report}`);
    });
  }

  it('takes no excuse from a receiver that falls silent before it is asked about the link', () => {
    rig.change(a, linkOf(1), false);
    a.lease.refuses.set(muteOf(1), 'SSC_424');
    rig.set(true, { channel: 1 }).requests.shift()();
    a.lease.state = 'offline';
    assert.equal(rig.run(), 'mute a/1, muted 0 a/1:SSC_424');
  });

  it('gives the last command again at the link, unless a deploy came between', () => {
    for (const channel of [1, 2]) rig.change(a, linkOf(channel), false);
    assert.equal(rig.set(false).run(), UNMUTED);
    rig.change(a, linkOf(1), true);
    assert.equal(rig.run(), 'unmute a/1');
    rig.deploy();
    rig.change(a, linkOf(2), true);
    assert.equal(rig.run(), '');
  });

  for (const [what, lapse, report] of [
    ['was unmuted', () => rig.change(a, muteOf(2), false), 'muted 1 a/2:SSC_NOT_APPLIED'],
    ['has died', () => rig.setPresence(a, 'offline'), 'muted 0 a:SSC_TIMEOUT'],
  ]) {
    it(`does not report as muted what ${what} while the report waited`, () => {
      rig.firstSearch = true;
      rig.set(true).run();
      lapse();
      rig.firstSearch = false;
      assert.equal(rig.run(), report);
    });
  }

  describe('beside a device whose room is not known yet', () => {
    let b;
    beforeEach(() => (b = rig.add('b', { room: null, presence: 'connecting' })));

    it('serves the others at once, and reports it at the timeout', () => {
      clock.tick(5000);
      assert.equal(rig.set(true, {}, 'Aula').run(), 'mute a/1, mute a/2');
      clock.tick(1999);
      assert.equal(rig.run(), '');
      clock.tick(1);
      assert.deepEqual([rig.run(), clock.timers()], ['muted 2 b:SSC_TIMEOUT', 0]);
    });

    it('gives it all commands in order once it is placed', () => {
      rig.set(false, {}, 'Aula').set(true, { device: 'a' }).set(true).run();
      rig.written.length = 0;
      rig.set(true, { channel: 1 }, 'Aula');
      rig.place(b, 'Aula');
      assert.deepEqual(rig.written, ['mute a/1', 'unmute b/1', 'unmute b/2', 'mute b/1']);
    });

    it('does not wait for one that is offline, or for a charger', () => {
      rig.setPresence(b, 'offline');
      rig.add('charger', { model: 'chg4', room: null, presence: 'connecting' });
      assert.equal(rig.set(true, {}, 'Aula').run(), `${MUTED} b:SSC_TIMEOUT`);
      assert.equal(rig.set(true, {}, 'Foyer').run(), 'muted 0 b:SSC_TIMEOUT :SSC_NO_DEVICE');
    });
  });

  it('counts as answering from a command to its last answer, unless the answers pause for 25 ms', () => {
    rig.add('b');
    const seen = [rig.mutes.requests.answering];
    const look = (ms) => (clock.tick(ms), seen.push(rig.mutes.requests.answering));
    clock.tick(1000);
    rig.set(true);
    look(24);
    look(1);
    rig.requests.shift()();
    look(24);
    rig.run();
    look(0);
    assert.deepEqual(seen, [false, true, false, true, false]);
  });

  it('confirms a receiver whose room is not known yet, if the whole site is meant', () => {
    rig.place(a, null);
    assert.equal(rig.hold(rig.node('n')).run(), MUTED);
  });

  it('drops an unmute that waits for a link once somebody has muted', () => {
    rig.change(a, linkOf(1), false);
    assert.equal(rig.set(false, { channel: 1 }).run(), 'unmute a/1, unmuted 1');
    rig.change(a, muteOf(1), true);
    clock.tick(251);
    rig.change(a, linkOf(1), true);
    assert.equal(rig.run(), '');
  });

  it('gives a mute again at the link of a channel that accepted it without one', () => {
    rig.change(a, linkOf(1), false);
    rig.set(true, { channel: 1 }).run();
    rig.change(a, linkOf(1), true);
    assert.equal(rig.run(), 'mute a/1');
  });

  it('does nothing more once the site has stopped', () => {
    rig.hold(rig.node('n'));
    rig.disconnect();
    a.lease.refuses.set(muteOf(1), 'SSC_403');
    rig.run();
    assert.equal(clock.timers(), 0);
  });

  describe('a toggle', () => {
    it('unmutes only if all are muted, counting what is still on its way', () => {
      rig.change(a, muteOf(1), true);
      assert.equal(rig.set('toggle').run(), MUTED);
      rig.set('toggle').set('toggle');
      assert.equal(rig.run(), 'unmute a/1, unmute a/2, mute a/1, mute a/2, unmuted 2, muted 2');
      assert.equal(clock.timers(), 0);
    });

    it('looks neither at other rooms nor at dead receivers, and mutes if it knows nothing', () => {
      muteBoth(a);
      rig.add('b', { room: 'Foyer', presence: 'connecting' });
      rig.add('c', { presence: 'offline' });
      assert.match(rig.set('toggle', {}, 'Aula').run(), /^unmute a\/1.* unmuted 2 c:SSC_TIMEOUT$/);
      assert.match(rig.set('toggle', { device: 'c' }).run(), /^mute c\/1/);
    });

    it('waits for a receiver that is being contacted', () => {
      muteBoth(a);
      const b = rig.add('b', { room: null, presence: 'connecting' });
      assert.equal(rig.set('toggle', {}, 'Aula').run(), '');
      rig.setPresence(b, 'online');
      rig.place(b, 'Foyer');
      rig.mutes.proceed();
      assert.equal(rig.run(), UNMUTED);
      rig.mutes.proceed();
      assert.equal(rig.run(), '');
    });

    it('waits half the timeout at most, and then mutes what it does not know', () => {
      muteBoth(a);
      rig.setPresence(a, 'connecting');
      rig.set('toggle');
      clock.tick(999);
      assert.equal(rig.run(), '');
      clock.tick(1);
      assert.equal(rig.run(), MUTED);
    });

    it('waits during the first search, but goes ahead of a later command', () => {
      rig.firstSearch = true;
      assert.equal(rig.set('toggle', { channel: 1 }).run(), '');
      assert.equal(rig.set(false, { channel: 1 }).run(), 'mute a/1, unmute a/1');
    });

    it('never unmutes when a deploy cuts its wait short', () => {
      muteBoth(a);
      rig.firstSearch = true;
      rig.set('toggle').deploy();
      assert.equal(rig.run(), 'mute a/1, mute a/2');
    });
  });
});
