const assert = require('node:assert/strict');
const { catalogueFor } = require('../../../lib/catalogue');
const { ValueStore } = require('../../../lib/client/values/value-store');
const { fakeClock } = require('../../support/fake-clock');
const { read, write } = require('./fakes');

const [GAIN, LINK, GAUGE, STATE] = [
  '/audio/rx1/gain',
  '/mates/tx1/active',
  '/mates/tx1/bat_gauge',
  '/mates/tx1/bat_state',
];

describe('the store of values', () => {
  const clock = fakeClock();
  let store, network, told, gain;
  const listener = (_, value) => told.push(value);
  const reply = (address, value, fields) =>
    store.replied(read(address, { value, ...fields }), performance.now());
  /** What listeners and the host have heard since the last call. */
  const news = () => (store.flush(), told.splice(0));

  /** An address with a value and a live subscription, about which all has been told. */
  function watched(address, value) {
    const entry = store.add(address, listener);
    entry.subscription.sent();
    entry.subscription.granted(0);
    reply(address, value);
    news();
    return entry;
  }

  beforeEach(() => {
    [network, told] = [{ repeats: false }, []];
    const host = {
      catalogue: () => catalogueFor('mcr2'),
      wake: () => told.push('wake'),
      missedNotification: () => told.push('missed'),
    };
    store = new ValueStore(host, network);
    assert.deepEqual(news(), []);
    gain = watched(GAIN, 0);
  });

  const wrote = (value, fields) => store.replied(write(GAIN, value, { value, ...fields }), performance.now());
  const notify = (value) => store.notified(GAIN, value);
  const overtaken = (call) => (clock.tick(1), notify(6), store.replied(call, 0));
  for (const [what, act, value, heard] of [
    ['a notification', () => notify('6'), 6, [6]],
    ['a notification of the same', () => notify(0), 0, []],
    ['a notification of null or a container', () => [null, {}].forEach(notify), 0, []],
    ['a notification of another type', () => notify('loud'), 0, ['wake']],
    [
      'news of an address that nobody watches',
      () => (store.notified('/a', 1), store.heardInDoubt('/a', 1), reply('/a', 1)),
      0,
      [],
    ],
    ['a notification on a network that repeats', () => ((network.repeats = true), notify(6)), 0, ['wake']],
    ['a write and its notification', () => (wrote(6), notify(6), notify(12)), 12, [6, 12]],
    ['a write and an older notification', () => (wrote(6), notify(0)), 6, [6, 'wake']],
    ['a write that changes nothing, and a notification', () => (wrote(0), notify(6)), 6, [6]],
    [
      'a write without a subscription, and a notification',
      () => (gain.subscription.refused(), wrote(6), notify(0)),
      0,
      [6, 0],
    ],
    ['a read, and a notification', () => (reply(GAIN, 6), notify(0)), 0, [6, 0]],
    ['a write that is refused', () => wrote(undefined, { refusal: { code: 403 } }), 0, []],
    ['a doubtful reply', () => wrote(6, { doubtful: true }), 0, ['wake']],
    ['a doubtful reply with the same', () => wrote(0, { doubtful: true }), 0, []],
    ['a read that a notification has overtaken', () => overtaken(read(GAIN, { value: 0 })), 6, [6, 'wake']],
    [
      'a write that a notification has overtaken',
      () => overtaken(write(GAIN, 12, { value: 12 })),
      12,
      [6, 12],
    ],
    ['a read that was sent after a notification', () => (notify(6), reply(GAIN, 12)), 12, [6, 12]],
    ['a poll that finds a change', () => reply(GAIN, 6, { routine: true }), 6, ['missed', 6]],
    ['a read of null', () => reply(GAIN, null), undefined, [undefined]],
    [
      'a read that is refused, and a poll',
      () => (reply(GAIN, undefined), reply(GAIN, 6, { routine: true })),
      6,
      [undefined, 6, 'wake'],
    ],
    ['a read that meets a passing fault', () => reply(GAIN, undefined, { refusal: { code: 503 } }), 0, []],
    ['a late reply with another value', () => store.heardInDoubt(GAIN, 6), 0, ['wake']],
    ['a late reply with the same', () => store.heardInDoubt(GAIN, 0), 0, []],
    ['a late reply without a value', () => (notify(6), store.heardInDoubt(GAIN, null)), 6, [6, 'wake']],
  ]) {
    it(`holds ${value} and tells [${heard}] after ${what}`, () => {
      act();
      assert.deepEqual([gain.value, news()], [value, heard]);
    });
  }

  it('believes a first value on any network, and notes only when a notification changed one', () => {
    network.repeats = true;
    store.add('/a', listener);
    store.notified('/a', 1);
    network.repeats = false;
    notify(0);
    assert.deepEqual([news(), store.changedAt], [[1, 'wake'], -Infinity]);
    clock.tick(5);
    notify(6);
    assert.equal(store.changedAt, 5);
  });

  it('keeps an address until its last listener leaves, and then has its subscription cancelled', () => {
    const other = () => told.push('other');
    assert.deepEqual([store.add(GAIN, other), news()], [gain, []]);
    store.remove(gain, listener);
    notify(6);
    assert.deepEqual(news(), ['other']);
    store.remove(gain, other);
    store.remove(store.add('/never/sent', other), other);
    assert.deepEqual([store.entries.size, [...store.abandoned], news()], [0, [GAIN], ['wake']]);
    const again = store.add(GAIN, other);
    assert.deepEqual([again.subscription.everSent, store.abandoned.size, news()], [true, 0, ['wake']]);
    store.remove(again, other);
    assert.deepEqual(news(), ['wake']);
  });

  it('starts over for a device that has just been met', () => {
    store.reset();
    assert.deepEqual([gain.value, gain.read, news()], [undefined, 'now', ['wake']]);
  });

  it('reads again what was refused, but not what is missing', () => {
    const entries = [503, 404].map((code) => {
      const entry = watched(`/${code}`, 1);
      reply(entry.address, undefined, { refusal: { code } });
      return entry;
    });
    store.verifyRefused();
    assert.deepEqual(
      [gain, ...entries].map(({ read }) => read),
      ['no', 'now', 'no'],
    );
  });

  it('calls its waiters after every datagram', () => {
    store.waiters.add(() => told.push('waiter'));
    assert.deepEqual([news(), news()], [['waiter'], ['waiter']]);
  });

  it("fetches a transmitter's value only while it is linked, or the link cannot be had", () => {
    const [link, gauge] = [LINK, GAUGE].map((address) => store.add(address, listener));
    store.verify(gauge);
    store.notified(GAUGE, 50);
    reply(GAUGE, 50);
    store.add('/mates/tx2/bat_gauge', listener);
    assert.deepEqual([gauge.availability, gauge.read, news()], ['link-unknown', 'no', ['wake']]);
    reply(LINK, undefined, { refusal: { code: 404 } });
    assert.deepEqual([gauge.availability, news()], ['available', ['wake']]);
    reply(GAUGE, 50);
    reply(LINK, true);
    assert.deepEqual([link.value, gauge.value], [true, 50]);
    store.notified(LINK, false);
    assert.deepEqual(
      [gauge.availability, gauge.value, store.add(STATE, listener).availability],
      ['unlinked', undefined, 'unlinked'],
    );
    assert.equal(store.entries.get('/mates/tx2/bat_gauge').availability, 'link-unknown');
  });

  it('lets a read decide when a value is notified under its alias', () => {
    watched(LINK, true);
    const state = watched(STATE, 2);
    for (const [address, value] of [
      [GAUGE, '2'],
      ['/a', 3],
    ])
      store.notified(address, value);
    assert.deepEqual(news(), []);
    store.notified(GAUGE, 3);
    assert.deepEqual([state.value, state.read, news()], [2, 'now', ['wake']]);
    store.remove(state, listener);
    news();
    store.notified(GAUGE, 4);
    assert.deepEqual(news(), []);
  });

  it('counts a read that finds the same value as an answer', () => {
    gain.fresh = false;
    reply(GAIN, 0, { doubtful: true });
    assert.deepEqual([gain.fresh, gain.read], [true, 'no']);
    Object.assign(gain, { beatsUnheard: 5 });
    reply(GAIN, 0, { routine: true });
    assert.deepEqual([gain.beatsUnheard, news()], [0, []]);
  });

  it('knows the link while it is being read again', () => {
    watched(LINK, true).fresh = false;
    assert.equal(store.add(GAUGE, listener).availability, 'available');
  });
});
