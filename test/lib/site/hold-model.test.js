const assert = require('node:assert/strict');
const { Random } = require('../../../bench/soak/random');
const { CHANNELS, onSite, siteOf, useCampus } = require('../../support/campus');
const { HoldModel } = require('./hold-model');

// To hunt for faults: SEEDS=1-500 npx mocha test/lib/site/hold-model.test.js
const [first, last = first] = (process.env.SEEDS ?? '1-4').split('-').map(Number);
const WITHOUT_LINK = [undefined, 'refused', 'ignored', 'forgotten'];
const PAUSES_MS = [0, 0, 30, 300, 1000, 2500, 10_000];
const OLD_NEWS = [{ late: true }, { retain: true }, { event: 'initial' }];

describe('a random mix of alarms, dockings, presenters, outages, swaps, deploys and restarts', () => {
  const { time, room, start, restart } = useCampus();

  for (let seed = first; seed <= last; seed++) {
    it(`gives no false comfort and no surprise with seed ${seed}`, async () => {
      time.seed(seed);
      const random = new Random(seed);
      const options = {
        taken: [1, 2, 3],
        quirks: { muteWithoutLink: WITHOUT_LINK[seed % WITHOUT_LINK.length] },
      };
      const rooms = [await room('Aula', options), await room('Foyer', options)];
      const model = new HoldModel(rooms, { alarm: rooms, exam: [rooms[0]] });
      const story = [];
      const began = Date.now();
      let version = 0;
      const nodes = () => [
        siteOf(rooms),
        onSite('alarm', 'mute', { info: version }),
        onSite('exam', 'mute', { rooms: 'Aula' }),
        onSite('mics', 'transmitter', { wires: [['charger']], info: version }),
        onSite('charger', 'mute', { hold: false, target: 'msg', value: 'payload.docked' }),
      ];
      const site = nodes()[0];
      const flows = () => [site, ...nodes().slice(1)];
      const listen = (flow) => {
        for (const id of ['alarm', 'exam'])
          flow.output(id).all.push = ({ payload, sent }) => model.reported(id, payload, sent);
        return flow;
      };
      let flow = listen(await start(flows()));

      const anyChannel = () => model.channel(random.pick(rooms), random.pick(CHANNELS));
      const actions = {
        hold(id = random.pick(['alarm', 'exam'])) {
          model.held(id);
          flow.send(id, { payload: true, sent: true });
          return id;
        },
        allClear(id = random.pick(['alarm', 'exam'])) {
          const old = random.next() < 0.2 ? random.pick(OLD_NEWS) : undefined;
          model.letGo(id, !old);
          flow.send(id, { payload: false, ...old });
          return `${id} ${JSON.stringify(old)}`;
        },
        dock(channel = anyChannel()) {
          const { room, number } = channel;
          const docked = room.isDocked(number);
          model.hadASay(channel);
          if (docked) room.take(number);
          else room.putBack(number);
          if (docked) model.taken(channel);
          return `${channel.name} ${docked ? 'out' : 'in'}`;
        },
        presenter(channel = anyChannel()) {
          if (!channel.linked) return 'nobody';
          model.hadASay(channel);
          channel.room.receiver.set(`/rx${channel.number}/mute_state`, !channel.muted);
          return `${channel.name} ${channel.muted}`;
        },
        power(room = random.pick(rooms), unit = random.pick(['receiver', 'charger'])) {
          model.disturbed(room);
          if (room[unit].isOn) room[unit].powerOff();
          else room[unit].powerOn();
          return `${room.location} ${unit} ${room[unit].isOn}`;
        },
        async swap() {
          rooms.forEach((room) => model.disturbed(room));
          await rooms[0].receiver.swapWith(rooms[1].receiver);
          // Until the swap is noticed, a mute may reach the other unit.
          model.channels.forEach((channel) => model.hadASay(channel));
          await pause(6000);
        },
        async deploy(mode = random.pick(['full', 'flows', 'nodes'])) {
          version++;
          model.deployed();
          await flow.deploy(flows(), mode);
          return mode;
        },
        async restart() {
          model.deployed();
          flow = listen(await restart(flows(), undefined, { wait: false }));
        },
      };
      const names = [
        ...Object.keys(actions),
        'hold',
        'allClear',
        'allClear',
        'allClear',
        'dock',
        'dock',
        'presenter',
      ];

      async function pause(ms) {
        await time.settle();
        model.tick();
        for (let left = ms; left > 0; left -= 500) {
          await time.advance(Math.min(left, 500));
          model.tick();
        }
      }

      try {
        for (let round = 0; round < 4; round++) {
          for (let step = 0; step < 20; step++) {
            const name = random.pick(names);
            story.push(`${Date.now() - began} ${name} ${(await actions[name]()) ?? ''}`);
            await pause(random.pick(PAUSES_MS));
            assert.deepEqual(model.violations, []);
          }
          for (const each of rooms) {
            for (const unit of [each.receiver, each.charger].filter(({ isOn }) => !isOn)) unit.powerOn();
            model.disturbed(each);
          }
          await pause(12_000);
          assert.deepEqual(model.violations, []);
          model.compare(flow.site().view);
        }
      } catch (error) {
        const steps = story.slice(-30).join('\n');
        throw new Error(`${error.message}\nat ${Date.now() - began} ms, after:\n${steps}`, { cause: error });
      }
      assert.ok(model.counts.okReports > 0 && model.counts.unmutes > 0, JSON.stringify(model.counts));
    });
  }
});
