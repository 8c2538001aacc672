const assert = require('node:assert/strict');
const dns = require('node:dns/promises');
const sinon = require('sinon');
const { runCheck } = require('../../../lib/cli/check');
const { createMask } = require('../../../lib/cli/check/mask');
const { Simulator } = require('../../../lib/simulator');
const { FakeTime } = require('../../support/fake-time');

const time = new FakeTime();

async function run(...args) {
  const [out, err] = [[], []];
  const io = { out: (text) => out.push(text), err: (text) => err.push(text) };
  const code = await time.during(runCheck(args, io), 120_000);
  return { code, out: out.join('\n'), err: err.join('\n') };
}

async function check(options, { prepare, args = ['--json'] } = {}) {
  const device = new Simulator({ record: true, ...options });
  await device.start();
  try {
    prepare?.(device);
    const result = await run(`127.0.0.1:${device.port}`, '--gap', '0', ...args);
    const report = args.includes('--json') && result.out ? JSON.parse(result.out) : undefined;
    return { ...result, report, device, subscribed: device.clients().flatMap(({ addresses }) => addresses) };
  } finally {
    await device.stop();
  }
}

const lines = (findings) => findings.map(({ kind, address, detail }) => `${kind} ${address}: ${detail}`);

/** Answers the limits of /brightness in the simulator's place. */
function forgeLimits(device, limits) {
  device.network.drop = (text, direction) => {
    if (direction !== 'out' || !text.includes('"limits":[{"brightness"')) return false;
    device.sendRaw(JSON.stringify({ osc: { limits: [{ brightness: [limits] }] } }));
    return true;
  };
}

describe('speechline check', () => {
  beforeEach(() => time.install());
  afterEach(() => {
    time.uninstall();
    sinon.restore();
  });

  it("tries a name's next address if the first is silent", async () => {
    const device = new Simulator({ model: 'chg2' });
    await device.start();
    sinon.stub(dns, 'lookup').resolves(['127.0.0.2', '127.0.0.1'].map((address) => ({ address, family: 4 })));
    const { code, err } = await run(`several.test:${device.port}`, '--gap', '0').finally(() => device.stop());
    assert.equal(code, 0, err);
  });

  it('finds no difference on any simulated model, writes nothing and leaves no subscription', async () => {
    const models = ['rack', 'mcr2', 'mcr4', 'chg2', 'chg4'];
    const results = await Promise.all(models.map((model) => check({ model })));
    assert.deepEqual(
      results.map(({ report }) => [report.model, report.methodsRead]),
      [
        ['rack', 67],
        ['mcr2', 132],
        ['mcr4', 208],
        ['chg2', 49],
        ['chg4', 49],
      ],
    );
    for (const { code, report, device, subscribed } of results) {
      assert.deepEqual(
        [code, report.differences, report.incomplete, device.writes, subscribed],
        [0, [], [], [], []],
      );
      const calls = device.received.map(({ text }) => text).filter((text) => !text.includes('"limits":['));
      assert.deepEqual(
        calls.filter((text) => /"(restart|(\w+_)?reset|standby|power_down|close)"/.test(text)),
        [],
      );
      assert.equal(report.behaviour.xidOnErrors, 'yes');
      assert.equal(report.behaviour.terminator, 'none');
      assert.match(report.behaviour.valueOnRenewal, /in a notification/);
    }
  });

  it('prints progress apart from a report for people', async () => {
    const { out, err } = await check({ model: 'chg2', quirks: { missing: ['/bays/ipei'] } }, { args: [] });
    assert.match(err, /\[1\/8\] Listing the schema[^]*\[8\/8\]/);
    assert.match(out, /^CHG2N, firmware [\d.]+, compared as chg2/);
    assert.match(out, /Differences from the catalogue \(1\)\n {2}missing +\/bays\/ipei: a read gives 404/);
    assert.match(out, /xid on replies +yes/);
  });

  it('reports each kind of difference', async () => {
    const quirks = {
      missing: ['/rx1/autolock', '/device/reset'],
      extra: { '/own/secret': ['hunter2'] },
      refuseSubscriptions: ['/rx1/rfpi'],
    };
    const prepare = (device) => {
      device.set('/rx1/rf_quality', 140);
      device.set('/rx1/sync_info', 7);
      device.set('/audio/low_cut', 'ON');
      forgeLimits(device, { type: 'Number', min: '0', max: '10', inc: '2', writeable: false });
    };
    const { code, report } = await check({ model: 'rack', quirks }, { prepare });
    assert.equal(code, 1);
    assert.deepEqual(lines(report.differences), [
      'value /rx1/rf_quality: 140 is outside 0 to 100',
      'value /rx1/sync_info: 7 is not among the options',
      'missing /rx1/autolock: a read gives 404',
      'type /audio/low_cut: string, where the catalogue has boolean',
      'missing /device/reset: not in the schema',
      'extra /own/secret: array of string',
      'limits /brightness: max 10, where the catalogue has 100',
      'limits /brightness: writeable false, where the catalogue has true',
      'subscription /rx1/rfpi: refused with 403, where the catalogue has it as subscribable',
    ]);
    assert.ok(lines(report.additions).includes('limits /brightness: inc 2'));
    assert.ok(lines(report.additions).includes('subscription /rx1/mute_mode: accepted'));
  });

  it('tells how odd firmware behaves, without taking that for a difference', async () => {
    const quirks = {
      terminator: 'nul',
      malformedErrors: 'doubled-braces',
      noXid: true,
      tokenLimit: 29,
      batchFails: true,
      notFoundAtParent: true,
      splitSchema: true,
      maxLifetime: 30,
      renewalWithoutValues: true,
      unlinked: 403,
      latin1: true,
    };
    const prepare = (device) => {
      device.unlink(2);
      device.set('/device/location', 'Hörsaal');
    };
    const { code, report } = await check({ model: 'mcr2', quirks }, { prepare });
    assert.deepEqual([code, report.differences], [0, []]);
    const expected = {
      terminator: /^NUL$/,
      invalidJson: /"error":\[\{\{/,
      nonAsciiText: /^not UTF-8$/,
      xidOnReplies: /^no$/,
      xidOnErrors: /^no$/,
      largestRequest: /\(29 JSON tokens/,
      requestLimit: /\(31 JSON tokens.* give 413$/,
      knownWithUnknownAddress: /^400 with no address$/,
      unknownAddress: /^404 at \/device\/identity$/,
      longLifetime: /acknowledged as 30$/,
      expiry: /gives 310 after/,
      initialValue: /^in a notification$/,
      valueOnRenewal: /^not sent$/,
      readWithoutLink: /^error 403$/,
    };
    for (const [name, pattern] of Object.entries(expected))
      assert.match(report.behaviour[name], pattern, name);
  });

  it('finds no fault in an idle MCR that refuses what has no meaning, and ignores questions about itself', async () => {
    const quirks = { unmetReads: 403, ignores: ['/osc/limits', '/rx1/pair/progress'] };
    const prepare = (device) => {
      device.unlink(3);
      device.network.drop = (text) => text.includes('"schema":[{"') && text.includes('":null}]');
    };
    const { code, report } = await check(
      { model: 'mcr4', quirks },
      { prepare, args: ['--json', '--timeout', '40'] },
    );
    assert.deepEqual([report.differences, report.incomplete, code], [[], [], 0]);
    assert.ok(
      lines(report.additions).includes('refused /rx2/pair/progress: error 403, since it needs pairing'),
    );
    assert.match(report.behaviour.schema, /; 1 of \d+ containers answered/);
    assert.match(report.behaviour.limits, /given for 0 of/);
  });

  it('takes a refusal for a difference when the precondition is met', async () => {
    const prepare = (device) => device.link(1, { type: 'table-stand' });
    const quirks = { missing: ['/mates/tx1/gooseneck_state'], refuseSubscriptions: ['/device/progress'] };
    const { report } = await check({ model: 'rack', quirks }, { prepare });
    assert.deepEqual(lines(report.differences), ['missing /mates/tx1/gooseneck_state: a read gives 404']);
  });

  it('tells where the xid is echoed', async () => {
    const { report } = await check({
      model: 'chg2',
      quirks: { noXidOnErrors: true, xidOnNotifications: true },
    });
    const { xidOnReplies, xidOnErrors, xidOnNotifications, repeatedKeys } = report.behaviour;
    assert.deepEqual(
      [xidOnReplies, xidOnErrors, xidOnNotifications, repeatedKeys],
      ['yes', 'no', 'yes', 'yes'],
    );
  });

  it('says once that all subscriptions are refused', async () => {
    const { report } = await check({ model: 'mcr2', quirks: { refuseSubscriptions: true } });
    assert.match(lines(report.differences).join('\n'), /^subscription \S+ all are refused.*$/);
  });

  it('lists the methods of an unknown product, or compares it with a given model', async () => {
    const options = { model: 'rack', quirks: { product: 'NEW1', refuseSubscriptions: ['/device/name'] } };
    const [listed, compared] = await Promise.all([
      check(options),
      check(options, { args: ['--json', '--model', 'RACK'] }),
    ]);
    const kinds = ({ report }) => report.differences.map(({ kind }) => kind);
    assert.deepEqual(kinds(listed), ['product', ...Array(80).fill('extra')]);
    assert.deepEqual(kinds(compared), ['product', 'subscription']);
  });

  it('keeps identities, addresses and control characters out of all that it prints', async () => {
    const quirks = {
      product: 'SLDW \u001b[2J snAB-X77 10.1.2.3',
      extra: { '/peer/00-1B-66-7D-F8-99': 1 },
      refuseSubscriptions: true,
    };
    const prepare = (device) => device.set('/mates/tx1/acoustic', '028110a938 fe80::21b:66ff:fe7d:f899');
    for (const args of [[], ['--json']]) {
      const { out, err } = await check({ model: 'rack', serial: 'AB-X77', quirks }, { prepare, args });
      assert.match(out, /SLDW \\+u001b\[2J sn\*\*\* \*\*\*/);
      assert.match(out, /\/peer\/\*\*\*/);
      assert.match(out, /"\*\*\* \*\*\*\\?" is not among the options/);
      assert.doesNotMatch(out + err, /127\.0|X77|\p{Cc}\[2J/u);
    }
  });

  it('masks a host name as a whole word, and leaves versions alone', () => {
    assert.equal(
      createMask('av', new Map())('AV, available, 3.0.1, 12:30:00'),
      '***, available, 3.0.1, 12:30:00',
    );
  });

  it('asks again when a datagram is lost, and shrugs off junk', async () => {
    let count = 0;
    const prepare = (device) => {
      device.network.drop = () => {
        if (++count !== 30) return false;
        for (const junk of [
          '',
          `{"a":"${'\\"'.repeat(30_000)}`,
          `{"a":${'['.repeat(30_000)}${']'.repeat(30_000)}}`,
        ])
          device.sendRaw(junk);
        return true;
      };
    };
    const { code, report } = await check({ model: 'chg2', quirks: { valuesInAck: true } }, { prepare });
    assert.equal(code, 0);
    assert.match(report.behaviour.traffic, /[1-9]\d* resent, 0 unanswered/);
  });

  it('reports what it has when the time is up, and calls nothing missing for that', async () => {
    const { code, report } = await check(
      { model: 'mcr4' },
      { args: ['--json', '--gap', '50', '--max-time', '1'] },
    );
    assert.deepEqual([code, report.model, report.differences], [3, 'mcr4', []]);
    assert.equal(report.incomplete[0], 'Listing the schema: the time was up');
  });

  it('reports what it has when the device falls silent', async () => {
    const prepare = (device) => {
      device.network.drop = (text) => {
        if (text.includes('bat_gauge') && !text.includes('schema')) device.powerOff();
        return false;
      };
    };
    const { code, report } = await check({ model: 'chg2' }, { prepare, args: ['--json', '--timeout', '40'] });
    assert.equal(code, 3);
    assert.ok(report.incomplete.includes('Reading the methods: the device stopped answering'));
    assert.deepEqual(report.differences, []);
  });

  it('says what to check when nothing answers', async () => {
    const { code, out, err } = await check(
      { model: 'rack' },
      { prepare: (device) => device.powerOff(), args: ['--timeout', '20'] },
    );
    assert.deepEqual([code, out], [3, '']);
    assert.match(err, /does not answer.*Check the host and port/);
  });

  it('says so when a name does not resolve', async () => {
    sinon.stub(dns, 'lookup').rejects(Object.assign(new Error('ENOTFOUND localhost'), { code: 'ENOTFOUND' }));
    const { code, err } = await run('localhost:1');
    assert.equal(code, 3);
    assert.match(err, /does not answer \(ENOTFOUND\)/);
    assert.doesNotMatch(err, /localhost/);
  });

  it('takes several devices, each once, and exits with the worst outcome', async () => {
    const quirks = { refuseSubscriptions: ['/device/name'] };
    const devices = [new Simulator({ model: 'chg2', quirks }), new Simulator({ model: 'chg4', quirks })];
    await Promise.all(devices.map((device) => device.start()));
    const [first, second] = devices.map(({ port }) => `127.0.0.1:${port}`);
    try {
      const both = await run(`${first},`, second, ` ${first}`, '--gap=0', '--json');
      assert.deepEqual(
        [both.code, JSON.parse(both.out).devices.map(({ model }) => model)],
        [1, ['chg2', 'chg4']],
      );
      devices[0].powerOff();
      const { code, out, err } = await run(first, second, '--gap=0', '--timeout=50');
      assert.equal(code, 3);
      assert.match(out, /^Device 1: no answer\n\nDevice 2: CHG4N, firmware/);
      assert.doesNotMatch(out + err, /127\.0/);
    } finally {
      await Promise.all(devices.map((device) => device.stop()));
    }
  });

  it('gives help', async () => {
    const { code, out } = await run('--help');
    assert.equal(code, 0);
    assert.match(out, /^Usage: speechline check/);
  });

  for (const [args, message] of [
    [[], /Give one device/],
    [['127.0.0.1', '4545'], /Give one device/],
    [['127.0.0.1:99999'], /port must be/],
    [['no host'], /is not a host/],
    [['127.0.0.1', '--fast'], /--fast/],
    [['127.0.0.1', '--model', 'mcr9'], /--model must be one of rack/],
    [['127.0.0.1', '--timeout', 'soon'], /--timeout must be a whole number/],
  ]) {
    it(`refuses the arguments ${JSON.stringify(args)}`, async () => {
      const { code, out, err } = await run(...args);
      assert.deepEqual([code, out], [2, '']);
      assert.match(err, message);
    });
  }
});
