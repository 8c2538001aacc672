const assert = require('node:assert/strict');
const { LOCATION, MUTE, deviceFor, node, useField } = require('../../../support/field');

const MODELS = ['rack', 'mcr4', 'chg4'];
const RECEIVERS = ['rack', 'mcr4'];
const PROMPT_MS = 1500;
const POLLED_MS = 5500;
const AUDITED_MS = 30_000;

const TOGETHER = {
  terminator: 'nul',
  malformedErrors: 'doubled-braces',
  repeatedOsc: true,
  tokenLimit: 29,
  batchFails: true,
  notFoundAtParent: true,
  valuesInAck: true,
  maxCount: 3,
  maxLifetime: 5,
  refuseSubscriptions: ['/rx*/mute_state', '/bays/serial'],
  missing: ['/device/group', '/device/position'],
  staleReadMs: 100,
  bayDelayMs: 20,
};

/** What each firmware does, and how soon a flow must know of a change all the same. */
const FIRMWARES = [
  ['ends datagrams with a NUL', { terminator: 'nul' }],
  ['ends datagrams with CR LF', { terminator: 'crlf' }],
  ['doubles the braces of errors', { malformedErrors: 'doubled-braces' }],
  ['puts an object for a key in errors', { malformedErrors: 'object-as-key' }],
  ['speaks Latin-1', { latin1: true }],
  ['repeats the osc key', { repeatedOsc: true }],
  ['sends numbers as text', { numbersAsStrings: true }],
  ['leaves the xid off errors', { noXidOnErrors: true }],
  ['never sends an xid', { noXid: true }],
  ['repeats an xid on notifications', { xidOnNotifications: true }],
  ['puts values inside the acknowledgement', { valuesInAck: true }],
  ['puts values beside the acknowledgement', { initialWithAck: true }],
  ...[413, 414, 450].map((code) => [
    `gives ${code} over 29 tokens`,
    { tokenLimit: 29, tokenLimitCode: code },
  ]),
  ['fails a whole batch for one bad address', { batchFails: true }],
  ['puts a 404 at the parent name', { notFoundAtParent: true }],
  ['lists its schema name by name', { splitSchema: true }],
  ['ends subscriptions after two notifications', { maxCount: 2 }],
  ['ends subscriptions with their first notification', { maxCount: 1 }, POLLED_MS],
  ['grants a short lifetime', { maxLifetime: 2 }],
  ['grants a short lifetime and does not say so', { maxLifetime: 2, hideLimits: true }],
  ['takes one address in a subscription', { oneAddressPerSubscription: true }],
  ['renews without values', { renewalWithoutValues: true }],
  ['refuses to subscribe to mutes and bays', { refuseSubscriptions: [MUTE, '/bays/active'] }, POLLED_MS],
  ['refuses every subscription', { refuseSubscriptions: true }, POLLED_MS],
  ...['partial', 'whole', 'silent'].map((refusal) => [
    `refuses some subscriptions in the ${refusal} way`,
    { refuseSubscriptions: [MUTE, '/bays/active'], refusal },
    POLLED_MS,
  ]),
  [
    'acknowledges subscriptions but serves none',
    { refuseSubscriptions: true, refusal: 'acknowledged' },
    AUDITED_MS,
  ],
  ['gives 404 for a transmitter without a link', { unlinked: 404 }],
  ['gives zeros for a transmitter without a link', { unlinked: 'zeros' }],
  ['answers bat_state under another name', { batStateAlias: true }],
  ['misspells bat_type', { misspeltBatType: true }],
  ['reads the old value just after a write', { staleReadMs: 200 }],
  ["sends a bay's values slowly", { bayDelayMs: 60 }],
  ["sends a bay's occupancy last", { bayDelayMs: 20, bayOrder: 'active-last' }],
  ['has all faults at once, and no xid', { ...TOGETHER, noXid: true }, POLLED_MS],
  [
    'has all faults at once, and stray xids',
    { ...TOGETHER, noXidOnErrors: true, xidOnNotifications: true },
    POLLED_MS,
  ],
];

function nodesFor(device) {
  const { model } = device;
  const own = (id, type, settings) =>
    node(`${model}-${id}`, type, { device: `${model}-device`, ...settings });
  return [
    deviceFor(device, { id: `${model}-device`, name: model }),
    own('get', 'get'),
    own('schema', 'get', { read: 'schema' }),
    own('set', 'set'),
    own('values', 'subscribe', { address: model === 'chg4' ? LOCATION : `/rx*/mute_state,${LOCATION}` }),
    own('unit', model === 'chg4' ? 'charger-bay' : 'microphone'),
  ];
}

/** A message without what may differ: ids, ports and the wording of errors. */
function essence({ event, topic, payload, previous, text, late, adapted, errors, error }) {
  const failures = errors?.map(({ address, code }) => `${address} ${code}`);
  return { event, topic, payload, previous, text, late, adapted, failures, code: error?.code };
}

describe('a flow sees no difference when the firmware', () => {
  const { simulate, start, stop, time } = useField();
  let expected;

  /** A day in a room with a rack receiver, an MCR and a charger. Gives what each step showed. */
  async function day(quirks, patienceMs) {
    const devices = {};
    for (const model of MODELS) devices[model] = await simulate(model, { quirks, serial: model });
    const flow = await start(Object.values(devices).flatMap(nodesFor));
    const seen = {};

    async function step(name, models, action, ms = patienceMs) {
      const answers = [];
      for (const model of models) {
        await action(devices[model], async (id, msg) => answers.push(await flow.ask(`${model}-${id}`, msg)));
      }
      await time.advance(ms);
      seen[name] = { answers: answers.map(essence) };
      for (const id of MODELS.flatMap((model) => [`${model}-values`, `${model}-unit`])) {
        seen[name][id] = [1, 2].flatMap((port) => flow.output(id, port).all.splice(0).map(essence));
      }
    }

    await step('start', [], undefined, 5000);
    await step('mute from the flow', RECEIVERS, async (_device, ask) => {
      await ask('set', { topic: MUTE, payload: true });
      await ask('get', { topic: MUTE });
    });
    await step('unmute by hand', RECEIVERS, (device) => device.set(MUTE, false));
    await step('read', RECEIVERS, (_device, ask) =>
      ask('get', { topic: '/mates/tx1/bat_*,/rx*/mute_state' }),
    );
    await step('mistakes', MODELS, async (_device, ask) => {
      await ask('get', { topic: `${LOCATION},/device/nothing,/device/identity` });
      await ask('set', { topic: '/device/nothing', payload: 1 });
      await ask('set', { topic: LOCATION, payload: 'Hall' });
      await ask('schema', { topic: '/device/identity' });
    });
    await step('out of range', ['rack'], (_device, ask) =>
      ask('set', { topic: '/audio/out1/gain_db', payload: 999 }),
    );
    await step('refusal', ['mcr4'], (_device, ask) => ask('set', { topic: '/audio/rx1/gain', payload: 999 }));
    await step('switch off', RECEIVERS, (device) => device.unlink(1));
    await step('take out', ['chg4'], (device) => device.remove(2));
    await step('break', [], undefined, 65_000);
    await step('switch on', RECEIVERS, (device) => device.link(1, { battery: 50 }));
    await step('run low', RECEIVERS, (device) => device.set('/mates/tx1/bat_gauge', 15));
    await step('put back', ['chg4'], (device) => device.insert(2, { battery: 15 }));
    await step('power cut', MODELS, (device) => device.powerOff(), 6000);
    await step('change unseen', MODELS, (device) => device.set(LOCATION, 'Foyer'), 0);
    await step('power back', MODELS, (device) => device.powerOn(), 8000);
    await stop();
    return seen;
  }

  beforeEach(async () => {
    expected ??= await day({}, PROMPT_MS);
    assert.notDeepEqual(expected.start['rack-unit'], []);
  });

  it('behaves, which sets the standard for the rest', () => {
    const all = (id) => Object.values(expected).flatMap((step) => step[id]);
    const told = (id) => all(id).flatMap(({ event }) => (event === 'initial' ? [] : (event ?? [])));
    for (const model of RECEIVERS) {
      assert.deepEqual(told(`${model}-unit`), ['muted', 'unmuted', 'unlinked', 'linked', 'battery-low']);
    }
    assert.deepEqual(told('chg4-unit'), ['removed', 'inserted']);
    assert.deepEqual(
      all('answers').flatMap(({ code }) => code ?? []),
      ['SSC_404', 'SSC_404', 'SSC_404', 'SSC_406'],
    );
  });

  for (const [behaviour, quirks, patienceMs = PROMPT_MS] of FIRMWARES) {
    it(behaviour, async () => {
      const seen = await day(quirks, patienceMs);
      for (const [name, step] of Object.entries(expected))
        assert.deepEqual({ [name]: seen[name] }, { [name]: step });
    });
  }
});
