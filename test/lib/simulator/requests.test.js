const assert = require('node:assert/strict');
const fc = require('fast-check');
const { catalogueFor } = require('../../../lib/catalogue');
const { KNOWN_MODELS } = require('../../../lib/catalogue/types');
const { decode } = require('../../../lib/protocol/decode');
const { flattenAll } = require('../../../lib/protocol/tree');
const { readyFor } = require('../../support/ready-for');
const { useBench, at, error } = require('./wire');

const refused = (reason) => `[406,{"desc":"Not accepted","reason":"${reason}"}]`;

describe('simulator: requests', () => {
  const bench = useBench();

  for (const model of KNOWN_MODELS) {
    const methods = [...catalogueFor(model).methods.values()];
    const values = methods.filter(({ protocol }) => !protocol);

    it(`${model} reads every readable method, in the catalogue's type`, async () => {
      const { wire } = await bench.start(model);
      for (const { address, type, dimensions } of values.filter(({ access }) => access !== 'w')) {
        await wire.send(at(address));
        const message = decode((await wire.bytes())[0]);
        assert.deepEqual(message.statuses, [], address);
        let [value] = message.values.values();
        for (let depth = 0; depth < dimensions; depth++) {
          assert.ok(Array.isArray(value), address);
          [value] = value;
        }
        if (type !== 'unknown') assert.equal(typeof value, type, address);
      }
    });

    it(`${model} takes a write to every writable method and refuses the rest`, async () => {
      const { sim, wire } = await bench.start(model);
      for (const { address, access, type, options, dimensions } of values) {
        readyFor(sim, address);
        const current = sim.get(address);
        const value = dimensions > 0 ? current : (options?.at(-1).value ?? (type === 'boolean' || current));
        await wire.send(at(address, JSON.stringify(value)));
        const message = decode((await wire.bytes())[0]);
        if (access === 'r') assert.equal(message.statuses[0]?.code, 406, address);
        else assert.deepEqual(message.values.get(address), value, address);
        if (address.endsWith('prettyprint')) await wire.ask(at(address, 'false'));
      }
    });

    it(`${model} lists exactly its catalogue through /osc/schema`, async () => {
      const { wire } = await bench.start(model);
      const found = [];
      for (const pending = ['null']; pending.length > 0;) {
        const [text] = await wire.ask(at('/osc/schema', pending.pop()));
        for (const [address, mark] of flattenAll(JSON.parse(text).osc.schema)) {
          if (mark === null) found.push(address);
          else pending.push(`[${at(address)}]`);
        }
      }
      assert.deepEqual(found.sort(), methods.map(({ address }) => address).sort());
    });
  }

  const GAIN = '/audio/out1/gain_db';
  const exchanges = [
    ['rack', 'adapts a number to its range', at(GAIN, '40'), at(GAIN, '6')],
    ['rack', 'converts text to a number', at(GAIN, '"2"'), at(GAIN, '2')],
    [
      'rack',
      'takes the text "false" as true',
      at('/rx1/mute_state', '"false"'),
      at('/rx1/mute_state', 'true'),
    ],
    ['rack', 'cuts a long name', at('/device/name', '"Auditorium"'), at('/device/name', '"Auditori"')],
    ['rack', 'refuses with a bare code', at(GAIN, '"loud"'), error(GAIN, '[406]')],
    [
      'rack',
      'answers bat_state as bat_lifetime',
      at('/mates/tx1/bat_state'),
      at('/mates/tx1/bat_lifetime', '48600'),
    ],
    [
      'rack',
      'expands a wildcard',
      at('/rx?/mute_s*e'),
      '{"rx1":{"mute_state":false,"mute_switch_active":true}}',
    ],
    ['rack', 'echoes ping and xid', '{"osc":{"xid":"a","ping":[1]}}', '{"osc":{"ping":[1],"xid":"a"}}'],
    ['rack', 'denies an unknown feature', at('/osc/feature/magic'), at('/osc/feature/magic', 'false')],
    [
      'rack',
      'tells of an adapted value when asked',
      '{"brightness":120,"osc":{"error":null}}',
      '{"brightness":100,"osc":{"error":[{"brightness":[202]}]}}',
    ],
    [
      'rack',
      'lets each call fail alone, at the first unknown name',
      '{"osc":{"xid":7},"brightness":10,"rx2":{"pair":true}}',
      '{"brightness":10,"osc":{"error":[{"rx2":[404]}],"xid":7}}',
    ],
    ['rack', 'does not read a container', at('/device'), error('/device', '[404]')],
    ['rack', 'finds nothing below a method', at('/brightness/max'), error('/brightness/max', '[404]')],
    ['rack', 'takes no address as one name', '{"rx1/mute_state":null}', error('/rx1?mute_state', '[404]')],
    ['rack', 'executes nothing of broken JSON', '{"brightness":1,{"a":1}}', '{"osc":{"error":[[400]]}}'],
    [
      'mcr2',
      'refuses a value out of range',
      at('/audio/rx2/gain', '18'),
      error('/audio/rx2/gain', refused('invalid value')),
    ],
    [
      'mcr2',
      'does not convert',
      at('/rx1/mute_state', '1'),
      error('/rx1/mute_state', refused('boolean expected')),
    ],
    [
      'mcr2',
      'refuses a space in a name',
      at('/rx1/name', '"a b"'),
      error('/rx1/name', refused('invalid value')),
    ],
    ['mcr2', 'has two channels', at('/rx3/name'), error('/rx3', '[404,{"desc":"Not found"}]')],
    ['mcr4', 'has no wildcards', at('/rx*/name'), error('/rx*', '[404,{"desc":"Not found"}]')],
    ['mcr4', 'answers bat_state as itself', at('/mates/tx1/bat_state'), at('/mates/tx1/bat_state', '48600')],
    [
      'chg2',
      'keeps a bay for a null',
      at('/bays/identify', '[null,true]'),
      at('/bays/identify', '[false,true]'),
    ],
    [
      'chg2',
      'refuses four elements',
      at('/bays/identify', '[true,true,true,true]'),
      error('/bays/identify', '[406]'),
    ],
    ['chg4', 'has no ping', at('/osc/ping'), error('/osc/ping', '[404]')],
    [
      'chg4',
      'gives 454 for unknown limits',
      at('/osc/limits', `[${at('/nope')}]`),
      error('/osc/limits', '[454]'),
    ],
  ];
  for (const [model, title, request, reply] of exchanges) {
    it(`${model} ${title}`, async () => {
      const { wire } = await bench.start(model);
      assert.deepEqual(await wire.ask(request), [reply]);
    });
  }

  it('gives limits as strings with flags on the MCR, and as numbers on a charger', async () => {
    const limits = async (model, address) => {
      const { wire } = await bench.start(model);
      const [text] = await wire.ask(at('/osc/limits', `[${at(address)}]`));
      return flattenAll(JSON.parse(text).osc.limits).get(address)[0];
    };
    const { min, max, inc, writeable } = await limits('mcr4', '/audio/rx3/gain');
    assert.deepEqual([min, max, inc, writeable], ['-24', '12', '6', true]);
    assert.deepEqual(await limits('chg4', '/bays/bat_gauge'), {
      type: 'Number',
      max: 100,
      min: 0,
      inc: 1,
      units: '%',
    });
  });

  it('pretty-prints for the client that asked, and leaves text alone', async () => {
    const { sim, wire } = await bench.start('chg2', {}, { name: 'a:{b},' });
    await wire.ask(at('/osc/state/prettyprint', 'true'));
    assert.deepEqual(await wire.ask(at('/device/name')), ['{ "device": { "name": "a:{b}," }}']);
    const other = await bench.connect(sim);
    assert.deepEqual(await other.ask(at('/device/name')), [at('/device/name', '"a:{b},"')]);
  });

  it('keeps a clock that can be set', async () => {
    const { wire } = await bench.start('mcr2');
    await wire.ask(at('/device/time', '86400'));
    bench.clock.tick(61_000);
    assert.deepEqual(await wire.ask(at('/device/date')), [
      at('/device/date', '"Sun Jan 2 00:01:01 UTC 2000"'),
    ]);
  });

  it('answers empty, huge, deep and hostile datagrams with an error', async () => {
    const { wire } = await bench.start('rack');
    const patterns = Array.from(
      { length: 3000 },
      (_, n) => `"${n.toString(2).replace(/0/g, '*').replace(/1/g, '?')}":0`,
    );
    for (const [request, code] of [
      ['', 400],
      ['[]', 400],
      [`{"a":${'['.repeat(30_000)}${']'.repeat(30_000)}}`, 400],
      [`{"*":{${patterns.join()}}}`, 413],
      [`{"${'/'.repeat(60_000)}":1}`, 404],
      [at('/osc/ping', `"${'x'.repeat(65_200)}"`), 450],
      ['{"constructor":{"prototype":{"polluted":1}}}', 404],
    ]) {
      await wire.send(request);
      assert.equal(decode((await wire.bytes())[0]).statuses[0].code, code, request.slice(0, 30));
    }
    assert.equal({}.polluted, undefined);
  });

  for (const model of ['rack', 'mcr2', 'chg2']) {
    it(`${model} answers any bytes and any argument with valid JSON`, async () => {
      const { sim, wire } = await bench.start(model);
      const address = fc.constantFrom(...catalogueFor(model).methods.keys());
      const call = fc.tuple(address, fc.json({ maxDepth: 3 })).map(([name, json]) => at(name, json));
      const query = fc
        .tuple(
          fc.constantFrom('/osc/state/subscribe', '/osc/schema', '/osc/limits'),
          fc.json({ maxDepth: 2 }),
          fc.oneof(
            call,
            address.map((name) => at(name)),
          ),
        )
        .map(([method, options, tree]) => at(method, `[{"#":${options},${tree.slice(1)}]`));
      const request = fc.oneof(fc.uint8Array().map(Buffer.from), fc.json(), call, query);
      const isAnswered = async (data) => {
        sim.powerOn();
        const replies = await wire.ask(data);
        assert.ok(replies.length > 0);
        for (const reply of replies) JSON.parse(reply);
      };
      await fc.assert(fc.asyncProperty(request, isAnswered), { seed: 45, numRuns: 400 });
    });
  }
});
