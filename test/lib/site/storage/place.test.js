const assert = require('node:assert/strict');
const fs = require('node:fs');
const helper = require('node-red-node-test-helper');
const { preparePlace } = require('../../../../lib/site');
const { LIVE, mutesOf, onSite, siteOf, useCampus } = require('../../../support/campus');
const { failure, useFolder } = require('./folder-rig');

describe("a site's lasting folder", () => {
  const { room, start, restart, stop, inUserDir } = useCampus();

  for (const [what, settings] of [
    ['under FlowFuse', { flowforge: { projectID: 'a' } }],
    ['with speechlineDir', { speechlineDir: 'storage/sites' }],
  ]) {
    it(`keeps a hold from before the move ${what}, although the default folder is lost`, async () => {
      const aula = await room('Aula');
      const nodes = [siteOf([aula]), onSite('alarm', 'mute')];
      await (await start(nodes)).ask('alarm', { payload: true });
      await stop();
      fs.mkdirSync(inUserDir('storage'));
      helper.settings({ userDir: inUserDir(), ...settings });
      await start(nodes);
      const flow = await restart(nodes, () => fs.rmSync(inUserDir('speechline'), { recursive: true }));
      assert.equal(flow.site().view.holds().length, 1);
      await flow.ask('alarm', { payload: false });
      assert.deepEqual(mutesOf(aula), LIVE);
    });
  }
});

describe("the place of a site's memory", () => {
  const { time, log, logged, inRoot, read, write, open } = useFolder();
  const placeOf = (settings, id = 'site') =>
    preparePlace({ userDir: inRoot(), ...settings }, undefined, id, log);
  const LASTING = { speechlineDir: 'lasting' };

  it('is the default folder on a FlowFuse device, and beside a storage folder without FlowFuse', () => {
    assert.equal(placeOf({ flowforge: {} }).folder, inRoot('speechline/site'));
    fs.mkdirSync(inRoot('storage'));
    assert.equal(placeOf({}).folder, inRoot('speechline/site'));
  });

  it('is logged, and gets every file but the lock', () => {
    write('speechline/site/settings/1.json', 'saved');
    write('speechline/site/lock.json', '');
    const { folder } = placeOf(LASTING);
    assert.deepEqual(fs.readdirSync(folder), ['settings']);
    assert.equal(read('lasting/site/settings/1.json'), 'saved');
    assert.equal(logged.at(-1), `The site's memory is in ${inRoot('lasting/site')}`);
  });

  it('is never copied over a memory that is there', () => {
    write('speechline/site/site.json', 'old');
    write('lasting/site/site.json', 'new');
    placeOf(LASTING);
    assert.equal(read('lasting/site/site.json'), 'new');
  });

  it('is not copied again after it was removed to start afresh', () => {
    write('speechline/site/site.json', 'old');
    fs.rmSync(placeOf(LASTING).folder, { recursive: true });
    assert.equal(fs.existsSync(placeOf(LASTING).folder), false);
  });

  it('stays where it was, with a problem, until a copy is whole', () => {
    write('speechline/site/notes', 'first');
    write('speechline/site/settings/1.json', 'saved');
    let full = true;
    time.replace(fs, 'writeFileSync', (original) => (path, ...rest) => {
      if (full && path.endsWith('1.json')) throw failure('ENOSPC');
      original(path, ...rest);
    });
    const { store } = open(placeOf(LASTING));
    assert.equal(store.storage.folder, inRoot('speechline/site'));
    assert.deepEqual(store.trouble, { reason: 'notCopied', detail: 'ENOSPC' });
    full = false;
    placeOf(LASTING);
    assert.equal(read('lasting/site/settings/1.json'), 'saved');
  });

  it('is read where it is with readOnly', () => {
    write('speechline/site/site.json', 'old');
    assert.equal(placeOf({ ...LASTING, readOnly: true }).folder, inRoot('speechline/site'));
    assert.deepEqual(fs.readdirSync(inRoot()), ['speechline']);
  });

  it('is a problem if speechlineDir is no text', () => {
    assert.equal(open(placeOf({ speechlineDir: true })).store.trouble.reason, 'badSetting');
  });

  it('differs in more than letter case for two ids that do not', () => {
    const folders = () => ['site', 'Site'].map((id) => open(placeOf({}, id)).store.storage.folder);
    const [lower, upper] = folders();
    assert.notEqual(lower.toLowerCase(), upper.toLowerCase());
    assert.deepEqual(folders(), [lower, upper]);
  });
});
