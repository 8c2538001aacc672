const assert = require('node:assert/strict');
const { useBench, at, error, subscribe } = require('./wire');

const MUTE = '/rx1/mute_state';
const SUBSCRIBE = '/osc/state/subscribe';
const LIGHT = at('/brightness');
const LIT = at('/brightness', '75');
const BOTH = subscribe('{"brightness":null,"rx1":{"mute_state":null}}');
const MIXED = '{"osc":{"xid":5},"brightness":null,"rx1":{"nope":null}}';
const withXid = (request) => `{"osc":{"xid":5},${request.slice(1)}`;
const refusing = (refusal) => ({ refuseSubscriptions: ['/rx*'], refusal });
const partly = (errors) => `{"osc":{"state":{"subscribe":[${LIGHT}]},"error":[${errors}]}}`;

describe('simulator: quirks', () => {
  const bench = useBench();

  const exchanges = [
    [{ terminator: 'nul' }, LIGHT, `${LIT}\0`],
    [{ terminator: 'crlf' }, LIGHT, `${LIT}\r\n`],
    [{ malformedErrors: 'doubled-braces' }, at('/nope'), '{"osc":{"error":[{{"nope":[404]}}]}}'],
    [
      { malformedErrors: 'object-as-key' },
      MIXED,
      `{"brightness":75,"osc":{"xid":5},${error('/rx1/nope', '[404]')}}`,
    ],
    [
      { repeatedOsc: true },
      MIXED,
      `{"osc":{"xid":5},"brightness":75,${error('/rx1/nope', '[404]').slice(1)}`,
    ],
    [{ numbersAsStrings: true }, LIGHT, at('/brightness', '"75"')],
    [{ noXid: true }, withXid(LIGHT), LIT],
    [{ noXidOnErrors: true }, withXid(at('/nope')), error('/nope', '[404]')],
    [{ noXidOnErrors: true }, withXid(LIGHT), '{"brightness":75,"osc":{"xid":5}}'],
    [
      { xidOnNotifications: true },
      withXid(subscribe(LIGHT)),
      withXid(subscribe(LIGHT)),
      '{"brightness":75,"osc":{"xid":5}}',
    ],
    [{ tokenLimit: 3 }, LIGHT, LIT],
    [{ tokenLimit: 4 }, at(MUTE), '{"osc":{"error":[[413]]}}'],
    [{ tokenLimit: 4, tokenLimitCode: 450 }, withXid(LIGHT), '{"osc":{"error":[[450]],"xid":5}}'],
    [{ batchFails: true }, MIXED, '{"osc":{"error":[[400]],"xid":5}}'],
    [{ notFoundAtParent: true }, at('/rx1/nope'), error('/rx1', '[404]')],
    [
      { splitSchema: true },
      at('/osc/schema', `[${at('/mates')}]`),
      at('/osc/schema', '[{"mates":{"tx1":{}}},{"mates":{"active":null}}]'),
    ],
    [{ valuesInAck: true }, subscribe(LIGHT), subscribe(LIT), LIT],
    [
      { initialWithAck: true },
      subscribe(LIGHT),
      `{"osc":{"state":{"subscribe":[${LIGHT}]}},"brightness":75}`,
    ],
    [
      { maxCount: 1 },
      subscribe(LIGHT),
      subscribe('{"#":{"count":1},"brightness":null}'),
      LIT,
      error('/brightness', '[310]'),
    ],
    [{ refuseSubscriptions: true, refusal: 503 }, subscribe(LIGHT), error('/brightness', '[503]')],
    [refusing(), BOTH, partly(at(MUTE, '[403]')), LIT],
    [
      refusing('partial'),
      BOTH,
      partly(at(SUBSCRIBE, `[210,{"failed_addresses":[${at(MUTE, '403')}]}]`)),
      LIT,
    ],
    [refusing('whole'), BOTH, error(SUBSCRIBE, '[454]')],
    [refusing('silent'), BOTH],
    [refusing('acknowledged'), BOTH, BOTH, LIT],
    [{ oneAddressPerSubscription: true }, BOTH, error(SUBSCRIBE, '[414]')],
    [{ batStateAlias: false }, at('/mates/tx1/bat_state'), at('/mates/tx1/bat_state', '48600')],
    [{ misspeltBatType: true }, at('/mates/tx1/bat_type'), at('/mates/tx1/bat_ type', '1')],
    [{ product: 'SLDW-3' }, at('/device/identity/product'), at('/device/identity/product', '"SLDW-3"')],
    [{ missing: [MUTE] }, at(MUTE), error(MUTE, '[404]')],
    [{ extra: { '/lamp/on': false } }, at('/lamp/on', 'true'), at('/lamp/on', 'true')],
    [
      { extra: { '/lamp/on': false } },
      at('/osc/schema', `[${at('/lamp')}]`),
      at('/osc/schema', `[${at('/lamp/on')}]`),
    ],
    [{ notAllowed: [MUTE] }, at(MUTE, 'true'), error(MUTE, '[405]')],
    [{ stuck: [MUTE] }, at(MUTE, 'true'), at(MUTE, 'false')],
  ];
  for (const [quirks, request, ...replies] of exchanges) {
    it(`${JSON.stringify(quirks)} shows in the answer to ${request}`, async () => {
      const { sim, wire } = await bench.start('rack');
      await wire.ask(LIGHT);
      Object.assign(sim.quirks, quirks);
      assert.deepEqual(await wire.ask(request), replies);
    });
  }

  it('reads and writes Latin-1', async () => {
    const { sim, wire } = await bench.start('rack', { latin1: true });
    const request = Buffer.from(at('/device/location', '"Hörsaal"'), 'latin1');
    await wire.send(request);
    assert.deepEqual([await wire.bytes(), sim.get('/device/location')], [[request], 'Hörsaal']);
    sim.set('/device/location', 'Ģ');
    assert.deepEqual(await wire.ask(at('/device/location')), [at('/device/location', '"?"')]);
  });

  for (const [hideLimits, stated] of [
    [false, 4],
    [true, 60],
  ]) {
    it(`ends after a shorter lifetime, having stated ${stated} s`, async () => {
      const { wire } = await bench.start('rack', { maxLifetime: 4, hideLimits });
      const lasting = (seconds) => subscribe(`{"#":{"lifetime":${seconds}},"brightness":null}`);
      assert.deepEqual(await wire.ask(lasting(60)), [lasting(stated), LIT]);
      bench.clock.tick(4000);
      assert.deepEqual(await wire.texts(), [error('/brightness', '[310]')]);
    });
  }

  it('renews without resending values', async () => {
    const { wire } = await bench.start('rack', { renewalWithoutValues: true });
    await wire.ask(subscribe(LIGHT));
    assert.deepEqual(await wire.ask(BOTH), [BOTH, at(MUTE, 'false')]);
  });

  it('leaks slots until it is rebooted', async () => {
    const { sim, wire } = await bench.start('mcr2', { leakSlots: true });
    for (let count = 0; count < 8; count++) {
      const passing = await bench.connect(sim);
      await passing.ask(subscribe(at(MUTE)));
      await passing.ask(at('/osc/state/close', 'true'));
    }
    assert.match((await wire.ask(subscribe(at(MUTE)))).join(), /\[503/);
    sim.powerOff();
    sim.powerOn();
    assert.equal((await wire.ask(subscribe(at(MUTE))))[1], at(MUTE, 'false'));
  });

  it('gives zeros without a link', async () => {
    const { sim, wire } = await bench.start('mcr2', { unlinked: 'zeros' });
    const gauge = '/mates/tx1/bat_gauge';
    await wire.ask(subscribe(at(gauge)));
    sim.unlink(1);
    assert.deepEqual(await wire.ask(at(gauge)), [at(gauge, '0'), at(gauge, '0')]);
    sim.link(1);
    assert.deepEqual(await wire.texts(), [at(gauge, '90')]);
  });

  it('echoes a write that it does not apply, and tells no subscriber', async () => {
    const { sim, wire } = await bench.start('rack', { echoes: ['/rx*/mute_state'] });
    await wire.ask(subscribe(at(MUTE)));
    assert.deepEqual(await wire.ask(at(MUTE, 'true')), [at(MUTE, 'true')]);
    assert.deepEqual(await wire.ask(at(MUTE)), [at(MUTE, 'false')]);
    await wire.ask(at('/brightness', '50'));
    assert.deepEqual(sim.writes, [{ address: '/brightness', value: 50 }]);
  });

  it('reads the old value straight after a write', async () => {
    const { wire } = await bench.start('rack', { staleReadMs: 100 });
    assert.deepEqual(await wire.ask(at(MUTE, 'true')), [at(MUTE, 'true')]);
    assert.deepEqual(await wire.ask(at(MUTE)), [at(MUTE, 'false')]);
    bench.clock.tick(100);
    assert.deepEqual(await wire.ask(at(MUTE)), [at(MUTE, 'true')]);
  });
});

describe('simulator: network', () => {
  const bench = useBench();
  const inOrder = Array.from({ length: 50 }, (_, index) => index);
  const ping = (number) => at('/osc/ping', String(number));

  async function echoed(network) {
    const { wire } = await bench.start('rack', {}, { network });
    for (const number of inOrder) await wire.send(ping(number));
    bench.clock.tick(1000);
    return (await wire.texts()).map((text) => JSON.parse(text).osc.ping);
  }

  it('loses the same datagrams for the same seed', async () => {
    const survivors = await echoed({ loss: 0.3, seed: 7 });
    assert.ok(
      survivors.length > 15 && survivors.length < 33,
      `about 49 % get through, not ${survivors.length}`,
    );
    assert.deepEqual(await echoed({ loss: 0.3, seed: 7 }), survivors);
    assert.notDeepEqual(await echoed({ loss: 0.3, seed: 8 }), survivors);
  });

  it('duplicates in both directions', async () => {
    const { wire } = await bench.start('rack', {}, { network: { duplicate: 1 } });
    assert.deepEqual(await wire.ask(LIGHT), [LIT, LIT, LIT, LIT]);
  });

  it('reorders without losing', async () => {
    const numbers = await echoed({ reorder: 0.5, jitterMs: 30 });
    assert.notDeepEqual(numbers, inOrder);
    assert.deepEqual(
      numbers.toSorted((a, b) => a - b),
      inOrder,
    );
  });

  it('drops by text and direction', async () => {
    const network = { drop: (text, direction) => direction === 'out' && text.includes('mute') };
    const { sim, wire } = await bench.start('rack', {}, { network });
    assert.deepEqual([await wire.ask(at(MUTE, 'true')), sim.get(MUTE)], [[], true]);
    assert.deepEqual(await wire.ask(LIGHT), [LIT]);
  });

  it('takes its time over one request after another, and forgets them in a power cut', async () => {
    const { sim, wire } = await bench.start('rack', {}, { network: { answerMs: 10 } });
    for (const number of [1, 2, 3]) await wire.send(ping(number));
    bench.clock.tick(29);
    assert.deepEqual(await wire.texts(), [ping(1), ping(2)]);
    sim.powerOff();
    sim.powerOn();
    await wire.send(ping(4));
    bench.clock.tick(100);
    assert.deepEqual(await wire.texts(), [ping(4)]);
  });
});
