const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { Namespace } = require('../../support/namespaces');

describe('the board in Firefox', function () {
  this.timeout(300_000);
  let host;

  before(() => (host = new Namespace()));
  after(() => host?.remove());

  it('passes its scenario, on a host without a network', async () => {
    const mocha = [require.resolve('mocha/bin/mocha.js'), require.resolve('./firefox-scenario')];
    const [command, ...args] = [...host.prefix, process.execPath, ...mocha];
    const child = spawn(command, args, { stdio: ['ignore', 'pipe', 'pipe'] });
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
    const [code] = await once(child, 'close');
    assert.equal(code, 0, output);
    assert.match(output, /[1-9]\d* passing/);
  });
});
