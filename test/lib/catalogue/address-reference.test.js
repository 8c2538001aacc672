const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const { appendFileSync, mkdtempSync, readFileSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');

const script = require.resolve('../../../scripts/address-reference.ts');
const generate = (...args) =>
  spawnSync(process.execPath, ['--require', require.resolve('../../support/typescript'), script, ...args], {
    encoding: 'utf8',
  });

describe('the address reference', () => {
  it('is up to date', () => {
    const { status, stderr } = generate('--check');
    assert.deepEqual([status, stderr], [0, '']);
  });

  it('has one row for each method of each family, and fails the check once it is edited', () => {
    const folder = mkdtempSync(join(tmpdir(), 'addresses-'));
    const file = join(folder, 'addresses.md');
    try {
      generate('--file', file);
      const page = readFileSync(file, 'utf8');
      assert.equal(page.match(/^\| `\//gm).length, 80 + 109 + 59);
      assert.match(page, /^\| `\/rx1\/autolock` .*unconfirmed/m);
      appendFileSync(file, 'An edit\n');
      const { status, stderr } = generate('--check', '--file', file);
      assert.equal(status, 1);
      assert.match(stderr, /out of date/);
    } finally {
      rmSync(folder, { recursive: true });
    }
  });
});
