const assert = require('node:assert/strict');
const { onSite, siteOf, useCampus } = require('../../support/campus');
const { ALARM } = require('../../support/muting');

describe('a node of a site with an unusable setting', () => {
  const { time, room, start } = useCampus();
  const setupTexts = (flow) => flow.problems().flatMap(({ kind, text }) => (kind === 'setup' ? text : []));

  for (const [node, mistake] of [
    [ALARM, { limit: 'abc' }],
    [ALARM, { target: 'everything' }],
    [onSite('alerts', 'alert'), { kinds: 'nonsense' }],
  ]) {
    it(`is a problem until ${Object.keys(mistake)} of ${node.type} is corrected`, async () => {
      const others = [siteOf([await room('Aula')]), onSite('list', 'inventory')];
      const flow = await start([...others, { ...node, name: 'Fire', ...mistake }]);
      await time.advance(5000);
      assert.match(setupTexts(flow).join(), /^The node "Fire" does nothing: /);
      await flow.deploy([...others, node], 'nodes');
      await time.advance(5000);
      assert.deepEqual(setupTexts(flow), []);
    });
  }
});
