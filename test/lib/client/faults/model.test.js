const assert = require('node:assert/strict');
const { observe } = require('../../../../bench/soak/observe');
const { MODELS, Scenario } = require('../../../../bench/soak/scenario');
const { directory } = require('../../../../lib/client');
const { useField } = require('../../../support/field');

// To hunt for faults: SEEDS=1-500 npx mocha test/lib/client/faults/model.test.js
const [first, last = first] = (process.env.SEEDS ?? '1-4').split('-').map(Number);

const FIRMWARES = [
  {},
  { noXidOnErrors: true, xidOnNotifications: true, tokenLimit: 29, maxCount: 5, bayDelayMs: 20 },
  { renewalWithoutValues: true, refuseSubscriptions: ['/rx1/mute_state'], unlinked: 'zeros' },
  { noXid: true },
];

describe('a random mix of commands, changes, loss, reboots, moves, 503s and deploys', () => {
  const { simulate, start, time } = useField();

  for (let seed = first; seed <= last; seed++) {
    it(`leaves the flow's view equal to the devices' with seed ${seed}`, async () => {
      time.seed(seed);
      const quirks = FIRMWARES[seed % FIRMWARES.length];
      const devices = await Promise.all(MODELS.map((model) => simulate(model, { quirks })));
      const rig = {
        deploy: (nodes, mode) => flow.deploy(nodes, mode),
        send: (id, msg) => flow.send(id, msg),
        wait: (ms) => time.advance(ms),
        serialAt: (port) => directory.at(`127.0.0.1:${port}`)?.serial,
      };
      const scenario = new Scenario(devices, rig, seed);
      const flow = await start([]);
      const stopObserving = observe(scenario);
      try {
        await flow.deploy(scenario.nodes);
        for (let round = 0; round < 3; round++) await scenario.round(60);
      } finally {
        stopObserving();
      }
      const { counts, bySerial, examples } = scenario.ledger;
      assert.equal(examples.join('\n'), '');
      assert.ok(counts.confirmed > 30 && counts.messages > 30, JSON.stringify(counts));
      assert.ok(bySerial.confirmed > 10 && counts.swaps + counts.replacements > 0, JSON.stringify(bySerial));
    });
  }
});
