const assert = require('node:assert/strict');
const { RequestLayout } = require('../../../lib/client/requests/request-layout');
const { Place } = require('../../../lib/protocol/place');
const { Call } = require('../../../lib/client/requests/call');
const { batchOf, read, write } = require('./fakes');

describe('what is remembered of requests and addresses', () => {
  const subscribe = (options) => Object.assign(new Call('subscribe', '/a'), { options });

  it('never gives one request the text of another', () => {
    const calls = [read('/a'), write('/a', true), write('/a', 'true'), new Call('limits', '/a')];
    const texts = [...calls, subscribe({ lifetime: 1 }), subscribe({ lifetime: 2 })].flatMap((call) =>
      [2, 4].map((xid) => batchOf([call]).encode(xid)),
    );
    assert.equal(new Set(texts).size, 12);
    assert.equal(texts[3], '{"osc":{"xid":4},"a":true}');
  });

  for (const [what, find, most] of [
    ['layouts', (name) => RequestLayout.empty.with(`/${name}`), 8193],
    ['addresses', (name) => Place.root.child(name), 4096],
  ]) {
    it(`keeps no more than ${most} ${what}`, () => {
      find('kept');
      const kept = find('kept');
      assert.equal(find('kept'), kept);
      for (let number = 0; number < most; number++) find(`other${number}`);
      assert.notEqual(find('kept'), kept);
    });
  }

  it('keeps no long address or text', () => {
    const long = 'x'.repeat(2000);
    assert.notEqual(Place.root.child(long), Place.root.child(long));
    const layout = RequestLayout.empty.with('/a');
    layout.text('long', () => long);
    assert.equal(
      layout.text('long', () => 'anew'),
      'anew',
    );
  });
});
