const assert = require('node:assert/strict');
const { deviceFor, until, useFlows } = require('../../../support/flow');

describe('the main job', () => {
  const { simulate, startFlow } = useFlows();

  for (const model of ['rack', 'mcr4']) {
    it(`tells of a microphone leaving its bay, and mutes its channel on a ${model}`, async () => {
      const [receiver, charger] = [await simulate(model), await simulate('chg2')];
      const flow = await startFlow([
        deviceFor(receiver),
        deviceFor(charger, { id: 'charger', name: 'Lobby' }),
        { id: 'bay', type: 'ssc-charger-bay', device: 'charger', bay: '1' },
        { id: 'mic', type: 'ssc-microphone', device: 'device', channel: '1' },
        { id: 'mute', type: 'ssc-set', device: 'device', address: '/rx*/mute_state' },
      ]);
      const [bay, mic] = [flow.output('bay'), flow.output('mic')];
      assert.equal((await bay.next()).event, 'initial');
      assert.equal((await mic.next()).payload.ipei, bay.all[0].payload.ipei);

      charger.remove(1);
      const removed = await bay.next();
      assert.deepEqual([removed.event, removed.topic, removed.late], ['removed', 'Lobby/bay1', false]);
      charger.insert(1);
      assert.equal((await bay.next()).event, 'inserted');

      assert.equal((await flow.ask('mute', { payload: 'ON' })).payload.rx1.mute_state, true);
      assert.equal(receiver.get('/rx1/mute_state'), true);
      assert.equal((await mic.next()).event, 'muted');
      await until(() => flow.status('mute').fill === 'green');
      assert.deepEqual([bay.unread, mic.unread, flow.caught.all], [[], [], []]);
    });
  }
});
