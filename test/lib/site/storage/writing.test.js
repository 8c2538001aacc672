const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { replaceFile } = require('../../../../lib/site');
const { failure, useFolder } = require('./folder-rig');

describe('writing a file', () => {
  const { time, inRoot, read, open, storedHolds } = useFolder();

  function refuse(method, code, ms) {
    const until = Date.now() + ms;
    time.replace(
      fs.promises,
      method,
      (original) =>
        (...args) =>
          Date.now() < until ? Promise.reject(failure(code)) : original(...args),
    );
  }

  for (const [method, code] of [
    ['rename', 'EPERM'],
    ['rename', 'EBUSY'],
    ['rename', 'EACCES'],
    ['writeFile', 'EBUSY'],
    ['readFile', 'EBUSY'],
  ]) {
    it(`stores a hold although ${method} gives ${code} for a second`, async () => {
      const { store, hold } = open();
      refuse(method, code, 1000);
      await hold('fire');
      assert.equal(store.trouble, undefined);
      assert.deepEqual(storedHolds(), ['fire']);
    });
  }

  it('names a refusal that lasts', async () => {
    const { store, hold } = open();
    refuse('rename', 'EPERM', 10_000);
    await hold('fire');
    assert.deepEqual(store.trouble, { reason: 'unwritable', detail: 'EPERM' });
  });

  it('syncs the file before it is renamed, and the folder afterwards', async () => {
    const steps = [];
    time.replace(
      fs.promises,
      'rename',
      (original) =>
        (...args) => (steps.push('rename'), original(...args)),
    );
    time.replace(fs.promises, 'open', (original) => async (name, flags) => {
      const handle = await original(name, flags);
      handle.sync = async () => steps.push(`sync ${path.relative(inRoot(), name) || 'folder'}`);
      return handle;
    });
    await replaceFile(inRoot('a'), 'new');
    assert.deepEqual(steps, ['sync a.tmp', 'rename', 'sync folder']);
  });

  it('works where a folder cannot be synced', async () => {
    time.replace(
      fs.promises,
      'open',
      (original) => (name, flags) =>
        name === inRoot() ? Promise.reject(failure('EISDIR')) : original(name, flags),
    );
    await replaceFile(inRoot('a'), 'new');
    assert.equal(read('a'), 'new');
  });
});
