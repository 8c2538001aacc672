const assert = require('node:assert/strict');
const { catalogueFor } = require('../../../lib/catalogue');
const { CachedValue } = require('../../../lib/client/values/cached-value');
const { Subscription } = require('../../../lib/client/values/subscription');

const [MUTE, NAME, GAUGE, LINK] = [
  '/rx1/mute_state',
  '/rx1/name',
  '/mates/tx1/bat_gauge',
  '/mates/tx1/active',
];

function entryFor(address) {
  const entry = new CachedValue(address);
  entry.reset(catalogueFor('mcr2'));
  return entry;
}

const stateOf = ({ availability, fresh, read, subscription }) => [
  availability,
  fresh,
  read,
  subscription.due,
];

describe('a watched address', () => {
  for (const [address, state] of [
    [MUTE, ['available', false, 'now', true]],
    ['/fog/level', ['available', false, 'now', true]],
    ['/rx1/rfpi', ['available', false, 'now', false]],
    ['/device/identity/vendor', ['available', false, 'now', false]],
    [GAUGE, ['link-unknown', false, 'no', false]],
  ]) {
    it(`${address} starts as ${state}`, () => assert.deepEqual(stateOf(entryFor(address)), state));
  }

  it('knows the link that it depends on, and whether it is one', () => {
    assert.deepEqual(
      [GAUGE, LINK, '/mates/tx2/active', MUTE]
        .map(entryFor)
        .map(({ linkAddress, isLink }) => [linkAddress, isLink]),
      [
        [LINK, false],
        [undefined, true],
        [undefined, true],
        [undefined, false],
      ],
    );
  });

  it("fetches a transmitter's value at link-up, and drops it with the link", () => {
    const entry = entryFor(GAUGE);
    entry.setAvailability('available');
    assert.deepEqual(stateOf(entry), ['available', false, 'now', true]);
    entry.answered(50);
    assert.deepEqual([entry.value, ...stateOf(entry)], [50, 'available', true, 'no', true]);
    entry.setAvailability('unlinked');
    assert.deepEqual([entry.value, ...stateOf(entry)], [undefined, 'unlinked', true, 'no', false]);
  });

  it('still wants a read that was asked for before a further value came', () => {
    const entry = entryFor(NAME);
    entry.answered('a');
    entry.read = 'now';
    entry.answered('b');
    assert.equal(entry.read, 'now');
  });

  for (const [address, code, answer, value] of [
    [NAME, 404, 'missing', undefined],
    [NAME, 424, 'refused', undefined],
    [NAME, 501, 'refused', undefined],
    [NAME, undefined, 'refused', undefined],
    [NAME, 408, 'refused', 'held'],
    [NAME, 500, 'refused', 'held'],
    [MUTE, 408, 'refused', undefined],
    [MUTE, 503, 'refused', undefined],
  ]) {
    it(`${address} is ${answer} and ${value} after ${code}, and is subscribed again with its next value`, () => {
      const entry = entryFor(address);
      entry.subscription.granted(0);
      entry.answered('held');
      entry.refused(code && { address, code });
      assert.deepEqual([entry.answer, entry.value, entry.subscription.due], [answer, value, false]);
      entry.answered('new');
      assert.deepEqual([entry.answer, entry.value, entry.subscription.due], ['value', 'new', true]);
    });
  }

  it('is polled if the device gives its value but no subscription', () => {
    const entry = entryFor(NAME);
    const seen = [
      () => entry.subscription.refused(),
      () => entry.answered('a'),
      () => entry.subscription.granted(0),
    ];
    assert.deepEqual(
      seen.map((event) => (event(), entry.polled)),
      [false, true, false],
    );
  });

  it('expects one notification for each change of ours, for a second', () => {
    const entry = entryFor(NAME);
    const counts = (...times) => times.map((now) => entry.countNotification(now));
    for (const now of [0, 10]) entry.changedByUs(now);
    assert.deepEqual(counts(20, 1010, 1010), [2, 1, 0]);
    for (const now of [2000, 4000]) entry.changedByUs(now);
    assert.deepEqual(counts(4000, 4000), [1, 0]);
    entry.changedByUs(6000);
    assert.deepEqual(counts(7001), [0]);
  });
});

describe('a subscription', () => {
  it('is due until it is sent, and may need cancelling from then on', () => {
    const subscription = new Subscription();
    subscription.reset(true);
    assert.deepEqual([subscription.due, subscription.everSent], [true, false]);
    subscription.sent();
    subscription.reset(false);
    assert.deepEqual([subscription.due, subscription.everSent], [false, true]);
  });

  for (const [what, endings, state] of [
    ['twice at once', [[99], [99]], 'none'],
    ['three times at once', [[99], [99], [99]], 'refused'],
    ['three times at once, but not in a row', [[0], [0], [100], [0]], 'none'],
    ['three times at once, having told a change', [[5], [5], [5, 1]], 'none'],
  ]) {
    it(`that the device ends ${what} is ${state === 'none' ? 'made again' : 'given up'}`, () => {
      const subscription = new Subscription();
      for (const [now, lastChangeAt = -1] of endings) {
        subscription.granted(0);
        subscription.ended(now, lastChangeAt);
      }
      assert.deepEqual([subscription.state, subscription.due], [state, state === 'none']);
    });
  }

  it('is short-lived from its first ending at once, until one lasts', () => {
    const subscription = new Subscription();
    const endedAfter = (ms, lastChangeAt = 0) => {
      subscription.granted(5000);
      subscription.ended(5000 + ms, lastChangeAt);
      return subscription.shortLived;
    };
    assert.deepEqual(
      [subscription.shortLived, endedAfter(99), endedAfter(100), endedAfter(0, 5000)],
      [false, true, false, false],
    );
  });

  it('is not due again while its request is on the way', () => {
    const subscription = new Subscription();
    subscription.reset(true);
    subscription.sent();
    assert.deepEqual([subscription.state, subscription.due], ['none', false]);
  });
});
