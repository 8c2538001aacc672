const assert = require('node:assert/strict');
const fs = require('node:fs');
const { LIVE, MUTED, mutesOf, siteOf, useCampus } = require('../../support/campus');
const { ALARM } = require('../../support/muting');

const FILES = ['site.json', 'site.copy.json'];

describe("a site's memory with one record that this version does not understand", () => {
  const { time, room, start, restart, stop, inUserDir } = useCampus();
  const file = (name) => inUserDir('speechline', 'site', name);
  const stored = (name) => JSON.parse(fs.readFileSync(file(name), 'utf8'));

  for (const [what, list, strange] of [
    [
      'a device of an unknown model',
      'devices',
      { key: '4711000001', serial: '4711000001', model: 'mcr8', hosts: [] },
    ],
    [
      'a device whose channels have another form',
      'devices',
      { key: '4711000001', hosts: [], channels: 'eight' },
    ],
    ['a transmitter in an unknown state', 'transmitters', { ipei: '02aabbccdd', state: 'in-repair' }],
    ['a hold of another form', 'holds', { id: 'later', claims: 'everything' }],
  ]) {
    it(`keeps the hold and the other devices, and keeps ${what} through two restarts`, async () => {
      const aula = await room('Aula');
      aula.receiver.set('/rx4/mute_state', true);
      const nodes = [siteOf([], { hosts: `127.0.0.1:${aula.port}-${aula.port + 1}` }), ALARM];
      await (await start(nodes)).ask('alarm', { payload: true });
      let record;
      let flow = await restart(nodes, () => {
        const memory = stored(FILES[0]);
        record = { ...memory[list][0], ...strange };
        memory[list].unshift(record);
        for (const name of FILES) fs.writeFileSync(file(name), JSON.stringify(memory));
        aula.charger.powerOff();
        aula.receiver.set('/rx1/mute_state', false);
      });
      await time.advance(3000);
      assert.deepEqual(
        { mutes: mutesOf(aula), offline: flow.kinds().includes('offline') },
        { mutes: MUTED, offline: true },
      );

      flow = await restart(nodes);
      await flow.ask('alarm', { payload: false });
      await stop();
      assert.deepEqual(mutesOf(aula), LIVE.with(3, true));
      assert.deepEqual(
        fs.readdirSync(file('')).filter((name) => name.includes('damaged')),
        [],
      );
      for (const name of FILES) {
        const kept = stored(name)[list].filter((each) => JSON.stringify(each) === JSON.stringify(record));
        assert.equal(kept.length, 1, `${name} must hold the record once.`);
      }
    });
  }
});
