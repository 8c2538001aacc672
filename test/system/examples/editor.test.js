const assert = require('node:assert/strict');
const { launchBrowser, openEditor } = require('../../support/browser');
const { exampleNames, startExample } = require('../../support/examples');

/** Runs in the page: the nodes of the open tab that are marked as faulty, and those that lie on another. */
function inspectTab(tab) {
  const { RED } = globalThis;
  const nodes = RED.nodes.filterNodes({ z: tab });
  const configs = [];
  RED.nodes.eachConfig((config) => void configs.push(config));
  const touch = (a, b) => Math.abs(a.x - b.x) < (a.w + b.w) / 2 && Math.abs(a.y - b.y) < (a.h + b.h) / 2;
  const names = (list) => list.map((node) => `${node.type} ${node.name}`);
  return {
    undrawn: names(nodes.filter((node) => !node.w)),
    faulty: names([...nodes, ...configs].filter((node) => node.valid === false || node.type === 'unknown')),
    overlapping: names(nodes.filter((a) => nodes.some((b) => a !== b && touch(a, b)))),
  };
}

describe('all examples side by side in the editor', function () {
  this.timeout(240_000);
  let example, browser;

  after(async () => {
    await browser?.close();
    await example?.stop();
  });

  it('run without complaint, and show no invalid, unknown or overlapping node', async () => {
    example = await startExample(exampleNames());
    browser = await launchBrowser();
    const viewport = { width: 2200, height: 1600 };
    const { page, problems } = await openEditor(browser, example.nodeRed.url, { viewport });
    for (const { id, label } of example.flows.filter(({ type }) => type === 'tab')) {
      await page.evaluate((tab) => globalThis.RED.workspaces.show(tab), id);
      const comment = example.flows.find(({ type, z }) => type === 'comment' && z === id);
      await page.waitForSelector(`[id="${comment.id}"]`);
      const found = await page.evaluate(inspectTab, id);
      assert.deepEqual({ label, ...found }, { label, undrawn: [], faulty: [], overlapping: [] });
    }
    assert.deepEqual(problems, []);
    assert.deepEqual(example.complaints.filter((line) => line.includes('[error]')), []);
  });
});
