const assert = require('node:assert/strict');
const childProcess = require('node:child_process');
const dns = require('node:dns');
const { PassThrough } = require('node:stream');
const { MUTE, SET, deviceFor, node, useField, watching } = require('../../../support/field');

const SLOW_MS = 5000;
const MUTING = { topic: MUTE, payload: true };

describe('host names, with a name server that is slow to fail', () => {
  const { simulate, start, time } = useField();
  let names, lookUps;

  /** Stands in for the system, in this process and in the helper. `names` has those that resolve. */
  beforeEach(() => {
    names = new Set();
    lookUps = { running: 0, most: 0, helpers: 0 };
    const answer = (name, callback) =>
      names.has(name)
        ? setTimeout(callback, 1, { found: [{ address: '127.0.0.1', family: 4 }] })
        : setTimeout(callback, SLOW_MS, { cause: 'EAI_AGAIN' });
    time.replace(dns, 'lookup', (lookup) => (name, options, callback) => {
      if (!name.endsWith('.test')) return lookup(name, options, callback);
      lookUps.most = Math.max(lookUps.most, ++lookUps.running);
      return answer(name, ({ cause, found }) => {
        lookUps.running--;
        callback(cause ? { code: cause } : null, found);
      });
    });
    time.replace(childProcess, 'execFile', () => (_program, args, _options, ended) => {
      const stdout = new PassThrough({ encoding: 'utf8' });
      lookUps.helpers++;
      for (const name of JSON.parse(args.at(-1))) {
        answer(name, (result) => stdout.write(`${JSON.stringify({ name, ...result })}\n`));
      }
      setTimeout(ended, SLOW_MS + 1, null);
      return { stdout };
    });
  });

  it('hold up neither a good name nor the other look-ups of the process, and the error names DNS', async () => {
    const device = await simulate('mcr2');
    names.add('good.test');
    const bad = [1, 2, 3, 4, 5, 6, 7, 8].flatMap((n) => [
      deviceFor(device, { id: `bad${n}`, host: `bad${n}.test` }),
      node(`set${n}`, 'set', { device: `bad${n}` }),
    ]);
    const flow = await start([...bad, deviceFor(device, { host: 'good.test' }), SET]);
    assert.equal((await flow.ask('set', MUTING, 1000)).payload, true);
    assert.match((await flow.ask('set8', MUTING)).errors[0].message, /DNS/);
    await time.advance(120_000);
    assert.deepEqual([lookUps.most, lookUps.helpers], [1, 1]);
  });

  it('keep their last address through a deploy', async () => {
    const device = await simulate('mcr2');
    names.add('deployed.test');
    const nodes = [deviceFor(device, { host: 'deployed.test' }), SET];
    const flow = await start(nodes);
    await flow.ask('set', MUTING);
    names.clear();
    await flow.deploy(nodes);
    assert.equal((await flow.ask('set', MUTING, 1000)).payload, true);
  });
});

describe('a host name with several addresses', () => {
  const { simulate, start, time } = useField();

  /** Nothing listens on 127.0.0.2 and 127.0.0.3. Like many name servers, this one varies the order. */
  function nameWithDeadAddresses() {
    const found = ['127.0.0.2', '127.0.0.3', '127.0.0.1'].map((address) => ({ address, family: 4 }));
    time.replace(dns, 'lookup', (lookup) => (name, options, callback) => {
      if (!name.endsWith('.test')) return lookup(name, options, callback);
      setTimeout(callback, 1, null, [...found]);
      return found.unshift(found.splice(1, 1)[0]);
    });
  }

  it('is reached at the one that answers, and there again at once after a deploy', async () => {
    nameWithDeadAddresses();
    const device = await simulate('mcr2');
    const nodes = [deviceFor(device, { host: 'several.test' }), SET, watching(MUTE)];
    const flow = await start(nodes);
    await time.within(10_000, () => flow.output('watch').all.length > 0, 'the first value');
    await flow.deploy(nodes);
    assert.equal((await flow.ask('set', MUTING, 500)).payload, true);
  });

  it('is found by a search', async () => {
    nameWithDeadAddresses();
    const device = await simulate('mcr2');
    const flow = await start([
      node('search', 'discover', { mdns: false, hosts: `searched.test:${device.port}` }),
    ]);
    const { device: found } = await time.within(5000, () => flow.output('search').all[0], 'the device');
    assert.equal(found.serial, device.serial);
  });
});
