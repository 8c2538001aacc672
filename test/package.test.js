const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const manifest = require('../package.json');
const lock = require('../package-lock.json');

const inRoot = (...names) => path.join(__dirname, '..', ...names);
const read = (...names) => fs.readFileSync(inRoot(...names), 'utf8');
const entries = Object.entries(manifest['node-red'].nodes);

describe('the package', () => {
  it('has a scoped name, the keyword and the licence that the flow library looks for', () => {
    assert.match(manifest.name, /^@[\w-]+\/node-red-/);
    assert.ok(manifest.keywords.includes('node-red'));
    assert.equal(manifest.license, 'MIT');
    assert.match(read('LICENSE'), /^MIT License/);
  });

  it('admits Node.js 20 and Node-RED 4, and everything later', () => {
    assert.match(manifest.engines.node, /^>=20(\.0)*$/);
    assert.match(manifest['node-red'].version, /^>=4(\.0)*$/);
  });

  it('has six runtime dependencies at most', () => {
    assert.ok(Object.keys(manifest.dependencies).length <= 6);
  });

  it('has a lockfile that is in step and names no registry', () => {
    assert.deepEqual(lock.packages[''].dependencies, manifest.dependencies);
    assert.deepEqual(lock.packages[''].devDependencies, manifest.devDependencies);
    assert.deepEqual(
      Object.keys(lock.packages).filter((name) => lock.packages[name].resolved),
      [],
    );
  });

  it('lists every node, under a prefixed type name', () => {
    const folders = fs.readdirSync(inRoot('nodes'));
    const sources = folders.filter((name) => fs.existsSync(inRoot('nodes', name, 'form.html')));
    assert.deepEqual(entries.map(([type]) => type).sort(), sources.sort());
    for (const [type] of entries) assert.match(type, /^ssc-/);
  });

  for (const [type, file] of entries) {
    it(`builds ${type}, with its form and texts where Node-RED looks for them`, () => {
      const folder = path.dirname(file);
      assert.equal(typeof require(inRoot(file)), 'function');
      assert.match(read(folder, 'node.html'), new RegExp(`registerType\\(\\s*['"]${type}['"]`));
      for (const language of ['en-US', 'de']) {
        assert.ok(read(folder, 'locales', language, 'node.html').includes(`data-help-name="${type}"`));
        assert.notDeepEqual(JSON.parse(read(folder, 'locales', language, 'node.json')), {});
      }
    });
  }

  it('builds a command that a shell can start', () => {
    assert.match(read(manifest.bin.speechline), /^#!\/usr\/bin\/env node\n/);
  });
});
