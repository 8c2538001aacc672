const assert = require('node:assert/strict');
const fs = require('node:fs');
const { Archive } = require('../../../../lib/backup/archive');
const { failure, useFolder } = require('./folder-rig');

const FORMAT_1 = fs.readFileSync(require.resolve('../../../fixtures/site-memory-1.json'), 'utf8');
const LISTS = {
  devices: [],
  transmitters: [],
  forgottenTransmitters: [],
  holds: [],
  problems: [],
  notes: [],
};
const memory = (more) => JSON.stringify({ format: 2, ...LISTS, ...more });

describe('what is stored, before it is replaced', () => {
  const { time, log, inRoot, read, write, contents, open, storedHolds } = useFolder();

  async function runOnce() {
    const { store, save } = open();
    await save();
    store.close();
  }

  it('needs no copy if the site has read or written it', async () => {
    const { store, hold } = open();
    await hold('fire');
    await hold('paging');
    store.close();
    await open().hold('exam');
    assert.deepEqual(contents('site', /replaced|damaged|format/), []);
  });

  it('is kept each time that a file of format 1 is migrated', async () => {
    const later = FORMAT_1.replace('AULA-RX', 'HALL-RX');
    for (const text of [FORMAT_1, later]) {
      for (const name of ['site.json', 'site.copy.json']) write(`site/${name}`, text);
      await runOnce();
    }
    assert.deepEqual(contents('site', /format-1|replaced/), [later, FORMAT_1]);
  });

  it('is not replaced if its copy cannot be made', async () => {
    write('site/site.json', FORMAT_1);
    fs.mkdirSync(inRoot('site/site.format-1.json'));
    const { store, save } = open();
    await save();
    assert.equal(store.trouble?.reason, 'unwritable');
    assert.equal(read('site/site.json'), FORMAT_1);
  });

  for (const [what, name, text] of [
    [
      'a second file that differs from the first',
      'site.copy.json',
      memory({ notes: [{ id: 'a', value: 1 }] }),
    ],
    ['a second file of a newer format', 'site.copy.json', '{"format":99}'],
    ['a file with an unknown list', 'site.json', memory({ zones: [] })],
    ['a file with an unknown field', 'site.json', memory({ notes: [{ id: 'a', value: 1, more: null }] })],
  ]) {
    it(`is kept if it is ${what}`, async () => {
      write('site/site.json', memory());
      write(`site/${name}`, text);
      await runOnce();
      assert.deepEqual(contents('site', /replaced/), [text]);
    });
  }

  it('is kept if a backup is restored while the site runs', async () => {
    const { hold } = open();
    await hold('fire');
    write('site/site.json', memory());
    await hold('paging');
    assert.deepEqual(contents('site', /replaced/), [memory()]);
    assert.deepEqual(storedHolds(), ['fire', 'paging']);
  });

  it('is left alone if a release that takes no lock has stored a hold', async () => {
    const { store, hold } = open();
    write('site/site.json', FORMAT_1);
    await hold('exam');
    assert.deepEqual(store.trouble, { reason: 'foreignHold', detail: 'Fire' });
    assert.equal(read('site/site.json'), FORMAT_1);
  });

  it('is kept twice if the clock gives the same time twice', async () => {
    for (const text of ['{one', '{two']) {
      write('site/site.json', text);
      await runOnce();
    }
    assert.deepEqual(contents('site', /damaged/), ['{one', '{two']);
    for (const id of ['fire', 'paging']) {
      const { store, hold } = open();
      await hold(id);
      await time.during(store.retire());
    }
    assert.deepEqual(
      fs
        .readdirSync(inRoot())
        .sort()
        .map((name) => storedHolds(name)),
      [['fire'], ['paging']],
    );
  });

  describe('as saved settings', () => {
    let readOnly, archive;
    beforeEach(() => {
      readOnly = false;
      archive = new Archive(() => ({ folder: inRoot('site'), readOnly }), log);
    });
    const save = (id, gain) =>
      time.during(archive.update(id, () => ({ format: 1, device: {}, savedAt: '', settings: { gain } })));
    const gainsIn = (folder) =>
      contents(`site/${folder}`, /./).map((text) =>
        JSON.parse(text).saves.map(({ settings }) => settings.gain),
      );

    it('is kept each time that a device is forgotten', async () => {
      for (const gain of [1, 2]) {
        await save('123', gain);
        await time.during(archive.remove('123'));
      }
      assert.deepEqual(gainsIn('settings-forgotten'), [[2], [1]]);
    });

    it('includes the saves that were not yet written when the device was forgotten', async () => {
      readOnly = true;
      await save('123', 1);
      readOnly = false;
      await time.during(archive.remove('123'));
      assert.deepEqual(gainsIn('settings-forgotten'), [[1]]);
    });

    it('outlasts a save that was made while the file could not be read', async () => {
      await save('123', 1);
      let busy = true;
      time.replace(fs, 'readFileSync', (original) => (...args) => {
        if (busy) throw failure('EBUSY');
        return original(...args);
      });
      await save('123', 2).finally(() => (busy = false));
      await save('123', 2);
      assert.deepEqual(gainsIn('settings'), [[2, 1]]);
    });

    it('has names that differ in more than letter case', async () => {
      await save('ab12', 1);
      await save('AB12', 2);
      const names = fs.readdirSync(inRoot('site/settings')).map((name) => name.toLowerCase());
      assert.equal(new Set(names).size, 2);
      assert.deepEqual(
        ['ab12', 'AB12'].map((id) => archive.savesOf(id)[0].settings.gain),
        [1, 2],
      );
    });
  });
});
