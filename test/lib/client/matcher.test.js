const assert = require('node:assert/strict');
const { catalogueFor } = require('../../../lib/catalogue');
const { Call } = require('../../../lib/client/requests/call');
const { PendingRequest } = require('../../../lib/client/requests/pending-request');
const { Matcher } = require('../../../lib/client/requests/matcher');
const { RequestLimits } = require('../../../lib/client/requests/request-limits');
const { decode } = require('../../../lib/protocol/decode');
const { fakeClock } = require('../../support/fake-clock');
const { batchOf, read, write } = require('./fakes');

describe('matching a datagram to the request in flight', () => {
  const clock = fakeClock();
  let network, limits, matcher, pending;
  beforeEach(() => {
    network = { echoesXid: undefined };
    limits = new RequestLimits();
    matcher = new Matcher(network, limits);
  });
  const send = (calls, lane) =>
    (pending = Object.assign(new PendingRequest(batchOf(calls, lane)), { sends: 1 }));
  const hear = (tree, xid) => {
    const text = JSON.stringify({ ...tree, osc: { ...tree.osc, xid } });
    return matcher.match(pending, decode(Buffer.from(text)), catalogueFor('mcr2'));
  };
  const error = (...errors) => ({ osc: { error: errors } });

  for (const [what, xidOf, matches, echoesXid] of [
    ['its xid', (xid) => xid, true, true],
    ['its xid as text', String, true, true],
    ['another xid', (xid) => xid + 2, false, undefined],
    ['no xid', () => undefined, true, false],
  ]) {
    it(`${matches ? 'takes' : 'passes over'} a first answer with ${what}`, () => {
      send([read('/a')]);
      assert.deepEqual([hear({ a: 1 }, xidOf(pending.xid)), network.echoesXid], [matches, echoesXid]);
    });
  }

  it('passes over what comes before it is sent, or says nothing about it', () => {
    send([read('/a')]);
    assert.deepEqual([hear({ b: 1 }, pending.xid), network.echoesXid], [false, undefined]);
    pending.sends = 0;
    assert.equal(hear({ a: 1 }, pending.xid), false);
  });

  it('passes over an error about another address, and a value in place of an echo', () => {
    send([read('/a')]);
    assert.equal(hear(error({ b: [404] })), false);
    send([new Call('subscribe', '/a')]);
    assert.equal(hear({ a: 1 }, pending.xid), false);
  });

  it('takes values without an xid for notifications once xids have been echoed, unless every copy of a read gets one', () => {
    network.echoesXid = true;
    const copies = (tree) => [1, 2, 3].map((sends) => ((pending.sends = sends), hear(tree)));
    send([write('/a')]);
    assert.deepEqual(copies({ a: 1 }), [false, false, false]);
    send([read('/a'), read('/b')]);
    assert.deepEqual([...copies({ a: 1 }), hear({ a: 1, b: 1 })], [false, false, false, false]);
    send([read('/a')]);
    assert.deepEqual([copies({ a: 1 }), network.echoesXid], [[false, false, true], false]);
  });

  it('takes an error or the answer to a query without an xid, and still expects xids', () => {
    network.echoesXid = true;
    send([read('/a')]);
    assert.equal(hear(error([404])), true);
    send([new Call('limits', '/a')]);
    assert.deepEqual([hear({ osc: { limits: [{ a: [{ min: 1 }] }] } }), network.echoesXid], [true, true]);
  });

  for (const [what, wait, code, calls, lane, taken] of [
    ['like the one just before', 1999, 404, () => [read('/b')], 'reads', false],
    ['like one 2 s before', 2000, 404, () => [read('/b')], 'reads', true],
    ['unlike the one just before', 0, 403, () => [read('/b')], 'reads', true],
    [
      'like the one before, for what is sent only once',
      0,
      404,
      () => [write('/b', 1, { once: true })],
      'writes',
      true,
    ],
    ['like the one before, in the background', 0, 404, () => [read('/b')], 'background', true],
  ]) {
    it(`${taken ? 'takes' : 'asks again at once after'} an error without an xid ${what}`, () => {
      clock.tick(5000);
      send([read('/a')]);
      hear(error([404]));
      clock.tick(wait);
      send(calls(), lane);
      assert.deepEqual([hear(error([code])), pending.resendAt], [taken, taken ? 0 : 5000 + wait]);
      if (!taken) assert.equal(hear(error([code])), true);
    });
  }

  describe('gives each call its outcome', () => {
    const outcome = ({ done, refusal, value, doubtful, alone }) =>
      done ? (refusal?.code ?? `${JSON.stringify(value)}${doubtful ? '?' : ''}`) : alone ? 'alone' : 'open';
    const two = (kind) => () => [new Call(kind, '/a/x'), new Call(kind, '/a/y')];
    const subscribed = (echo, errors) => ({ osc: { state: { subscribe: [echo] }, error: errors } });
    const [x, both] = [{ a: { x: null } }, { a: { x: null, y: null } }];
    const cancelled = { '#': { cancel: true }, ...x };
    for (const [what, calls, tree, byXid, outcomes] of [
      ['some of the values', two('read'), { a: { x: 1 } }, true, '1 open'],
      [
        'a value in another type',
        () => [read('/rx1/mute_state')],
        { rx1: { mute_state: 'true' } },
        true,
        'true',
      ],
      [
        'a value of no fitting type',
        () => [read('/rx1/mute_state')],
        { rx1: { mute_state: 'x' } },
        true,
        '"x"',
      ],
      [
        'a value under its alias',
        () => [read('/mates/tx1/bat_state')],
        { mates: { tx1: { bat_gauge: 2 } } },
        true,
        '2',
      ],
      ['no list of errors', () => [read('/osc/error')], {}, true, '[]'],
      ['the xid', () => [write('/osc/xid', 5)], {}, 5, '5'],
      ['the written value', () => [write('/a', 1)], { a: 1 }, false, '1'],
      ['an adapted value', () => [write('/a', 1)], { a: 2 }, true, '2'],
      ['another value, which may be a notification', () => [write('/a', 1)], { a: 2 }, false, '2?'],
      ['a bare success of one write', two('write'), error({ a: { x: [200] } }), true, 'null? open'],
      [
        'the same beside an interim status',
        two('write'),
        error({ a: { x: [200], y: [100] } }),
        true,
        'null? open',
      ],
      ['a redirection, which is no success', two('write'), error({ a: { x: [310] } }), true, 'open open'],
      ['no value for a known method', () => [read('/rx1/mute_state')], { a: 1 }, true, 'open'],
      [
        'an empty echo beside an error about one',
        two('subscribe'),
        subscribed({}, [{ a: { x: [403] } }]),
        true,
        '403 open',
      ],
      ['too large beside another error', two('read'), error([414], [400]), true, 'open open'],
      ['a bare success of a read', two('read'), error({ a: { x: [200] } }), true, 'open open'],
      ['a mere interim status', two('write'), error({ a: { x: [100] } }), true, 'open open'],
      [
        'a value beside its refusal',
        two('write'),
        { a: { x: 1, y: 1 }, ...error({ a: { x: [403] } }) },
        true,
        '403 1',
      ],
      ['an error about something else', two('read'), error({ b: [404] }), true, 'open open'],
      ['a general error', two('read'), error([400]), true, 'alone alone'],
      ['an error about their container', two('read'), error({ a: [404] }), true, 'alone alone'],
      ['a general error and one value', two('read'), { a: { x: 1 }, ...error([400]) }, true, '1 400'],
      [
        'a partial success that names its failure',
        two('write'),
        error([210], { a: { x: [403] } }),
        true,
        '403 open',
      ],
      ['a partial success that names none', two('write'), error([210]), true, 'alone alone'],
      [
        'a general error beside a named one',
        two('write'),
        error([400], { a: { x: [403] } }),
        true,
        '403 400',
      ],
      ['too large', two('read'), error([414]), true, 'open open'],
      ['too large for one address', () => [read('/a')], error([414]), true, '414'],
      [
        'a subscription with its lifetime',
        two('subscribe'),
        subscribed({ '#': { lifetime: 9 }, ...x }),
        true,
        '9 open',
      ],
      ['an empty echo', two('subscribe'), subscribed({}), true, 'null null'],
      ['an empty echo without an xid', two('subscribe'), subscribed({}), false, 'open open'],
      ['an echo beside an error', two('subscribe'), subscribed(both, [{ a: [403] }]), true, 'alone alone'],
      ['an error about subscribing', two('subscribe'), error({ osc: { state: [501] } }), true, 'alone alone'],
      [
        "a cancellation's echo for a subscription",
        two('subscribe'),
        subscribed(cancelled),
        false,
        'open open',
      ],
      ["a cancellation's echo", two('cancel'), subscribed(cancelled), false, 'null open'],
      ["a subscription's echo for a cancellation", two('cancel'), subscribed(x), false, 'open open'],
      ['the same with its xid', two('cancel'), subscribed(x), true, 'null open'],
      ['limits', two('limits'), { osc: { limits: [{ a: { x: 3 } }] } }, true, '3 open'],
      ['no limits', two('limits'), { osc: { limits: [{}] } }, true, '454 454'],
      ['an empty schema', () => [new Call('schema', '/a')], { osc: { schema: [] } }, true, '[]'],
      [
        'a schema without an xid',
        two('schema'),
        { osc: { schema: [{ b: null, ...x }] } },
        false,
        '[{"b":null,"a":{"x":null}}] open',
      ],
      [
        'a schema beside an error',
        () => [new Call('schema', '/a')],
        { osc: { schema: [x], error: [[450]] } },
        true,
        '450',
      ],
    ]) {
      it(`from ${what}: ${outcomes}`, () => {
        send(calls());
        hear(tree, byXid ? pending.expectedXid : undefined);
        assert.equal(pending.batch.calls.map(outcome).join(' '), outcomes);
      });
    }

    it('and teaches the limits what was too large, and what was not', () => {
      const learnt = [];
      for (const lesson of ['accepted', 'tooLarge']) limits[lesson] = () => learnt.push(lesson);
      for (const tree of [
        { a: { x: 1 } },
        { a: { x: 1, y: 1 } },
        error([414]),
        { a: { x: 1, y: 1 }, ...error([414]) },
      ]) {
        send(two('read')());
        assert.equal(hear(tree, pending.xid), true);
      }
      assert.deepEqual(learnt, ['accepted', 'tooLarge']);
    });
  });
});
