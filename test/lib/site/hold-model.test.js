const assert = require('node:assert/strict');
const { Random } = require('../../../bench/soak/random');
const { freeTcpPort } = require('../../support/panel');
const { useWeb } = require('../bridges/board/web');
const { actionsFor } = require('./hold-model/actions');
const { Broker } = require('./hold-model/broker');
const { now } = require('./hold-model/devices');
const { Scenario } = require('./hold-model/scenario');

// To hunt for faults: SEEDS=1-500 ROUNDS=6 STORY=60 npx mocha test/lib/site/hold-model.test.js
const [first, last = first] = (process.env.SEEDS ?? '1-4').split('-').map(Number);
const WITHOUT_LINK = [undefined, 'refused', 'ignored', 'forgotten'];
const ALARM_ROOMS = [[], ['Aula', 'Foyer'], ['Aula', 'Foyer']];
const PAUSES_MS = [0, 0, 30, 300, 1000, 2500, 10_000];
const ROUNDS = Number(process.env.ROUNDS ?? 3);
const STEPS = 20;
/** Each action has one chance, and these have further ones. */
const COMMON = { hold: 3, allClear: 4, mute: 1, unmute: 1, dock: 2, presenter: 1 };

describe('a random mix of alarms, commands, presenters, faulty receivers, renamed rooms, stalls and deploys', function () {
  // A seed plays several minutes on the fake clock, which takes a busy machine a while.
  this.timeout(90_000);
  const web = useWeb();
  let broker, scenario;
  beforeEach(() => (broker = new Broker()).start());
  afterEach(() => {
    scenario?.panels.close();
    broker.stop();
  });

  async function begin(seed) {
    web.time.seed(seed);
    const options = {
      taken: [1, 2, 3],
      quirks: { muteWithoutLink: WITHOUT_LINK[seed % WITHOUT_LINK.length] },
    };
    const rooms = [await web.room('Aula', options), await web.room('Foyer', options)];
    const alarmRooms = ALARM_ROOMS[seed % ALARM_ROOMS.length];
    scenario = new Scenario({ web, broker, tcpPort: await freeTcpPort(), rooms, alarmRooms });
    scenario.follow(await web.start(scenario.nodes));
  }

  async function comeToRest(actions) {
    for (const receiver of scenario.receivers) {
      for (const unit of ['receiver', 'charger'])
        if (!receiver.room[unit].isOn) actions.power(receiver, unit);
      if (receiver.manner !== 'obeys') actions.behave(receiver, 'obeys');
    }
    await scenario.pause(12_000 + Math.max(...scenario.receivers.map(({ searchMs }) => searchMs)));
    if (scenario.faults.length === 0) scenario.checkAtRest();
  }

  for (let seed = first; seed <= last; seed++) {
    it(`gives no false comfort and no surprise with seed ${seed}`, async () => {
      await begin(seed);
      const random = new Random(seed);
      const actions = actionsFor(scenario, random);
      const names = Object.keys(actions).flatMap((name) => Array(1 + (COMMON[name] ?? 0)).fill(name));
      const story = [];
      const expectNoFault = () => {
        if (scenario.faults.length === 0) return;
        const steps = story.slice(-Number(process.env.STORY ?? 30)).join('\n');
        assert.fail(`${scenario.faults.join('\n')}\nat ${Math.round(now())} ms, after:\n${steps}`);
      };

      for (let round = 0; round < ROUNDS; round++) {
        for (let step = 0; step < STEPS; step++) {
          const name = random.pick(names);
          story.push(`${Math.round(now())} ${name} ${(await actions[name]()) ?? ''}`);
          await scenario.pause(random.pick(PAUSES_MS));
          expectNoFault();
        }
        story.push(`${Math.round(now())} all devices are put right`);
        await comeToRest(actions);
        expectNoFault();
      }
      const { okReports, unmutes, fullViews } = scenario.counts;
      // Any seed must have been looked at, and the default ones must also have had something to check.
      const wasEventful = process.env.SEEDS || (okReports > 0 && unmutes > 0);
      assert.ok(wasEventful && fullViews > 100, JSON.stringify(scenario.counts));
    });
  }
});
