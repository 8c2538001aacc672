const assert = require('node:assert/strict');
const { Batch } = require('../../../lib/client/requests/batch');
const { Call } = require('../../../lib/client/requests/call');
const { RequestLimits } = require('../../../lib/client/requests/request-limits');
const { ROOT } = require('../../../lib/protocol/address');
const { countTokens } = require('../../../lib/protocol/encode');
const { batchOf, jobOf, NO_LIMITS, read, write } = require('./fakes');

describe('a batch', () => {
  for (const [what, calls, taken] of [
    ['reads', () => [read('/a/x'), read('/b/x'), read('/a/y')], 3],
    [
      'reads of one address, even if it goes alone',
      () => [read('/a', { alone: true }), read('/a'), read('/b')],
      2,
    ],
    ['writes to one address', () => [write('/a'), write('/a')], 1],
    ['writes within a container', () => [write('/a/x'), write('/a/y'), write('/b/x')], 3],
    ['writes that return to a container', () => [write('/a/x'), write('/ab/x'), write('/a/y')], 2],
    ['a read and a write', () => [read('/a'), write('/b'), read('/c')], 1],
    ['a method and then its container', () => [read('/a/x'), read('/a')], 1],
    ['a container and then its method', () => [read('/a'), read('/a/x')], 1],
    ['calls of which the second goes alone', () => [read('/a'), read('/b', { alone: true })], 1],
    ['calls of which the first is sent only once', () => [write('/a', 1, { once: true }), write('/b')], 1],
    ['calls of which one is done', () => [write('/a', 1, { done: true }), read('/b'), read('/c')], 2],
  ]) {
    it(`takes ${taken} of ${what}`, () => assert.equal(batchOf(calls()).calls.length, taken));
  }

  it('takes only the wanted calls, from several jobs, and names each job once', () => {
    const jobs = [jobOf([read('/a'), read('/b')]), jobOf([read('/skip')]), jobOf([read('/c'), read('/a')])];
    const batch = Batch.pack(jobs, NO_LIMITS, ({ address }) => address !== '/skip');
    assert.deepEqual(
      [[...batch.arguments.keys()], batch.jobs],
      [
        ['/a', '/b', '/c'],
        [jobs[0], jobs[2]],
      ],
    );
    assert.equal(
      Batch.pack(jobs, NO_LIMITS, () => false),
      undefined,
    );
  });

  it('gives each request its xid, unless a flow writes one', () => {
    const address = `/never/asked${process.hrtime.bigint()}`;
    const xidOf = (call) => JSON.parse(batchOf([call]).encode(8)).osc.xid;
    assert.deepEqual([read(address), read('/osc/xid'), write('/osc/xid', 5)].map(xidOf), [8, 8, 5]);
    assert.equal(batchOf([write('/osc/xid', 5)]).encode(8), '{"osc":{"xid":5}}');
  });

  it('leaves out an address that has spoilt a batch before', () => {
    const limits = { ...NO_LIMITS, mustGoAlone: ({ address }) => address === '/b' };
    assert.equal(Batch.pack([jobOf([read('/a'), read('/b')])], limits).calls.length, 1);
  });

  const query = (kind, options) => () =>
    ['/a/x', '/a/y'].map((address) => Object.assign(new Call(kind, address), { options }));
  const both = { a: { x: null, y: null } };
  for (const [what, calls, sent] of [
    ['reads', () => [read('/a/x'), read('/a/x'), read('/a/y')], { ...both, osc: { xid: 8 } }],
    [
      'writes',
      () => [write('/a/x', 1), write('/b/c/y', [1, 2])],
      { a: { x: 1 }, b: { c: { y: [1, 2] } }, osc: { xid: 8 } },
    ],
    ['limits', query('limits'), { osc: { limits: [both], xid: 8 } }],
    ['a schema', query('schema'), { osc: { schema: [both], xid: 8 } }],
    [
      'subscriptions',
      query('subscribe', { lifetime: 9 }),
      { osc: { state: { subscribe: [{ '#': { lifetime: 9 }, ...both }] }, xid: 8 } },
    ],
    [
      'cancellations',
      query('cancel', { cancel: true }),
      { osc: { state: { subscribe: [{ '#': { cancel: true }, ...both }] }, xid: 8 } },
    ],
  ]) {
    it(`encodes ${what}, and fills a request to its last token`, () => {
      const tokens = countTokens(sent);
      const packed = (most) => Batch.pack([jobOf(calls())], { ...NO_LIMITS, maxTokens: () => most });
      assert.deepEqual([JSON.parse(packed(tokens).encode(8)), packed(tokens).tokens], [sent, tokens]);
      assert.equal(packed(tokens - 1).calls.length, calls().length - 1);
    });
  }

  for (const [what, call, osc] of [
    ['the schema of the root', () => new Call('schema', ROOT), { schema: null, xid: 8 }],
    ['a read of the xid', () => read('/osc/xid'), { xid: 8 }],
    ['a write of the xid', () => write('/osc/xid', 5), { xid: 5 }],
  ]) {
    it(`encodes ${what}`, () => assert.deepEqual(JSON.parse(batchOf([call()]).encode(8)), { osc }));
  }
});

describe('the limits of a request', () => {
  let limits;
  beforeEach(() => (limits = new RequestLimits()));
  const most = () => [limits.maxTokens('read'), limits.maxTokens('write')];
  const culprits = (...calls) => calls.map((call) => limits.mustGoAlone(call));

  /** A batch of 41 tokens fails without a reason, and its reads of /0, /1 and so on are then refused or not. */
  function inquire(...refused) {
    const calls = refused.map((_, index) => read(`/${index}`));
    limits.split({ kind: 'read', tokens: 41 }, calls);
    assert.ok(calls.every(({ alone }) => alone));
    return calls.map((call, index) => {
      if (refused[index]) call.refuse({ code: 404 });
      limits.settled(call);
      return limits.maxTokens('read');
    });
  }

  for (const [tokens, next] of [
    [66, 29],
    [30, 29],
    [29, 21],
  ]) {
    it(`fall to ${next} tokens for every kind when ${tokens} are too large`, () => {
      limits.tooLarge({ tokens });
      assert.deepEqual(most(), [next, next]);
    });
  }

  it('halve for one kind when every call of a failed batch has worked alone', () => {
    assert.deepEqual(
      [inquire(false, false), most()],
      [
        [66, 20],
        [20, 66],
      ],
    );
  });

  for (const [accepted, next] of [
    [[40], 20],
    [[41, 10], 66],
  ]) {
    it(`are then ${next} if batches of ${accepted} tokens have worked before`, () => {
      for (const tokens of accepted) limits.accepted({ kind: 'read', tokens });
      assert.equal(inquire(false)[0], next);
    });
  }

  it('keep an address that spoilt a batch apart until it works', () => {
    assert.deepEqual(inquire(false, true), [66, 66]);
    assert.deepEqual(culprits(read('/0'), read('/1'), write('/1')), [false, true, false]);
    for (const address of ['/0', '/1']) limits.settled(read(address, { refusal: { code: 404 } }));
    assert.deepEqual(culprits(read('/0'), read('/1')), [false, true]);
    limits.settled(read('/1'));
    assert.deepEqual(culprits(read('/1')), [false]);
  });

  it('remember a thousand such addresses at most', () => {
    inquire(...Array(1001).fill(true));
    assert.deepEqual(culprits(read('/999'), read('/1000')), [true, false]);
  });

  it('start afresh for another device', () => {
    inquire(false);
    inquire(true);
    limits.tooLarge({ tokens: 66 });
    limits.accepted({ kind: 'read', tokens: 66 });
    limits.forget();
    assert.deepEqual([most(), culprits(read('/0')), inquire(false)], [[66, 66], [false], [20]]);
  });
});
