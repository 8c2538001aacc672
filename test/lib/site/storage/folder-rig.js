// Stores without a site around them, on a fake clock and a folder of their own.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { Scope } = require('../../../../lib/site');
const { SiteStore } = require('../../../../lib/site/storage/store');
const { FakeTime } = require('../../../support/fake-time');
const { modelOf } = require('../fakes');

const failure = (code) => Object.assign(new Error(code), { code });

/** Call it in a `describe`. */
function useFolder() {
  const time = new FakeTime();
  const stores = [];
  const logged = [];
  const log = { log: (text) => logged.push(text), warn: (text) => logged.push(text) };
  let root;

  beforeEach(() => {
    root = fs.mkdtempSync(path.join(os.tmpdir(), 'speechline-store-'));
    logged.length = 0;
    time.install();
  });
  afterEach(async () => {
    await time.settle();
    for (const store of stores.splice(0)) store.close();
    time.uninstall();
    fs.rmSync(root, { recursive: true, force: true });
  });

  const inRoot = (...names) => path.join(root, ...names);
  const read = (name) => fs.readFileSync(inRoot(name), 'utf8');

  function write(name, content) {
    fs.mkdirSync(path.dirname(inRoot(name)), { recursive: true });
    fs.writeFileSync(inRoot(name), content);
  }

  /** The contents of the files in a folder whose names match, in the order of their names. */
  const contents = (folder, pattern) =>
    fs
      .readdirSync(inRoot(folder))
      .filter((name) => pattern.test(name))
      .sort()
      .map((name) => read(path.join(folder, name)));

  function open(place = { folder: inRoot('site'), readOnly: false }) {
    const model = modelOf();
    const store = new SiteStore(model, place, log);
    stores.push(store);
    store.open();
    const save = () => time.during(store.save());
    function hold(id) {
      model.holds.set(id, {
        id,
        name: id,
        scope: new Scope(),
        settings: { restore: true },
        claims: [],
        reportedOk: null,
      });
      return save();
    }
    return { model, store, save, hold };
  }

  const storedHolds = (folder = 'site') => JSON.parse(read(`${folder}/site.json`)).holds.map(({ id }) => id);
  return { time, log, logged, inRoot, read, write, contents, open, storedHolds };
}

module.exports = { failure, useFolder };
