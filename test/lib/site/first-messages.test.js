const assert = require('node:assert/strict');
const { MUTED, mutesOf, onSite, siteOf, useCampus } = require('../../support/campus');
const { SWITCH } = require('../../support/muting');

describe('what a node of this package sends by itself after a deploy', () => {
  const { time, room, start } = useCampus();
  const unmute = { ...SWITCH, id: 'unmute', target: 'rooms', value: 'false', valueType: 'bool' };
  const watching = (type, settings) => onSite('source', type, { deviceFrom: 'site', ...settings });

  for (const [what, source] of Object.entries({
    'the first value': watching('subscribe', { address: '@low-cut', wires: [['unmute'], []] }),
    'the connection': watching('microphone', { wires: [[], ['unmute']] }),
    'a found device': onSite('source', 'discover', { mdns: false, wires: [['unmute'], []] }),
  })) {
    it(`does not unmute: ${what}`, async () => {
      const aula = await room('Aula');
      const nodes = [siteOf([aula]), SWITCH, unmute];
      const flow = await start(nodes);
      await flow.ask('switch', { room: 'Aula', payload: true });
      await flow.deploy([...nodes, source]);
      await time.advance(5000);
      const afterDeploy = mutesOf(aula);
      const { payload } = await flow.ask('unmute');
      assert.deepEqual({ afterDeploy, worksByHand: payload.ok }, { afterDeploy: MUTED, worksByHand: true });
    });
  }
});
