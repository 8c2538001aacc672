const assert = require('node:assert/strict');
const { catalogueFor } = require('../../../lib/catalogue');
const { DeviceAtAddress } = require('../../../lib/client/connection/device-at-address');
const { directory } = require('../../../lib/client/directory');
const { SscError } = require('../../../lib/protocol/errors');
const { IDENTITY } = require('../../../lib/protocol/osc');
const { fakeClock } = require('../../support/fake-clock');
const { read, write } = require('./fakes');

/** A site of an earlier test may still guard this process's writes, so these tests get guards of their own. */
function requireUnshared(...paths) {
  const files = paths.map((path) => require.resolve(path));
  const shared = files.map((file) => (require(file), require.cache[file]));
  for (const file of files) delete require.cache[file];
  const copies = files.map((file) => require(file));
  files.forEach((file, index) => (require.cache[file] = shared[index]));
  return copies;
}

const [{ guardWrites, objectionTo, writesAreGuarded }, { CommandChecker }] = requireUnshared(
  '../../../lib/client/write-guards',
  '../../../lib/client/connection/command-checker',
);

const MUTE = '/rx1/mute_state';
const ENDPOINT = { host: 'gate.invalid', port: 45 };

describe('the checks that commands pass', () => {
  const clock = fakeClock();
  let checker, deviceAtAddress, presence, unit, sent, job, result, unguard;

  beforeEach(() => {
    [deviceAtAddress, presence, unit, sent, result] = [
      new DeviceAtAddress(ENDPOINT),
      {},
      { serial: 'A' },
      [],
      undefined,
    ];
    unguard = () => {};
    const device = {
      endpoint: ENDPOINT,
      catalogue: catalogueFor('mcr4'),
      adviceOnSilence: 'Check its cable.',
      *identify() {
        assert.ok(sent.length < 20, 'It asks without end.');
        yield [read('identity')];
        if (!unit.abort && !presence.refusal) deviceAtAddress.identified({ serial: unit.serial });
        return unit.abort;
      },
    };
    checker = new CommandChecker(device, deviceAtAddress, presence);
  });
  afterEach(() => {
    unguard();
    directory.lost(deviceAtAddress.key);
  });

  const confirmed = (msAgo = 1000) => (deviceAtAddress.identified({ serial: 'A' }), clock.tick(msAgo));
  function submit(serial, ...calls) {
    const task = (function* () {
      sent.push('plan');
      yield calls;
      return 'done';
    })();
    job = checker.job(task, { serial, address: '/asked', wrote: false }, {}, (outcome) => (result = outcome));
  }
  const depart = (kind) => checker.firstSent({ batch: { kind, jobs: [{}, job] } });

  /** Answers all that the job asks. Gives what was asked, and how it ended. */
  function finish() {
    while (job.advance()) {
      for (const call of job.calls.filter(({ done }) => !done)) {
        const isSerial = call.address === IDENTITY.serial;
        sent.push(isSerial ? 'serial' : call.address);
        if (isSerial && unit.refusal) call.refuse(unit.refusal);
        else call.answer(unit.serial);
        if (isSerial) deviceAtAddress.serialRead(call.value);
      }
    }
    return [...sent, result.error?.code ?? result.value].join(' ');
  }

  const swap = () => (unit.serial = 'B');
  const unmute = () => write(MUTE, false);
  for (const [what, before, serial, call, course] of [
    ['an unmute for whatever is there', () => {}, undefined, unmute, `plan ${MUTE} done`],
    ['a read for a unit that is not confirmed', () => {}, 'A', () => read('/a'), 'identity plan /a done'],
    ['a read for a unit that turns out to be gone', swap, 'A', () => read('/a'), 'identity SSC_WRONG_DEVICE'],
    ['a read for a unit that is known not to be there', confirmed, 'B', () => read('/a'), 'SSC_WRONG_DEVICE'],
    [
      'a read for a silent unit',
      () => (unit.abort = 'SSC_TIMEOUT'),
      'A',
      () => read('/a'),
      'identity SSC_TIMEOUT',
    ],
    [
      'a read for a busy unit',
      () => (presence.refusal = { code: 503 }),
      'A',
      () => read('/a'),
      'identity SSC_503',
    ],
    ['a mute', confirmed, 'A', () => write(MUTE, true), `plan ${MUTE} done`],
    ['a read of the mute', confirmed, 'A', () => read(MUTE), `plan ${MUTE} done`],
    ['another false', confirmed, 'A', () => write(`${MUTE}s`, false), `plan ${MUTE}s done`],
    ['an unmute', confirmed, 'A', unmute, `plan serial ${MUTE} done`],
    ['an unmute just after the serial was heard', () => confirmed(0), 'A', unmute, `plan ${MUTE} done`],
    [
      'an unmute after an unnoticed swap',
      () => (confirmed(), swap()),
      'A',
      unmute,
      'plan serial SSC_WRONG_DEVICE',
    ],
    [
      'an unmute if the serial is refused',
      () => (confirmed(), (unit.refusal = { code: 500 })),
      'A',
      unmute,
      'plan serial SSC_500',
    ],
  ]) {
    it(`${what}: ${course}`, () => {
      before();
      submit(serial, call());
      assert.equal(finish(), course);
      assert.equal(result.error?.address ?? '/asked', '/asked');
    });
  }

  for (const [before, text] of [
    [() => (presence.refusal = { code: 503 }), /does not say which unit it is: 503/],
    [
      () => (confirmed(), (unit.refusal = { code: 500 })),
      /Nothing was sent, .* did not confirm its serial.* 500/,
    ],
  ]) {
    it(`says ${text}`, () => {
      before();
      submit('A', unmute());
      finish();
      assert.match(result.error.message, text);
    });
  }

  it('does not ask a unit that is known to be another who it is', () => {
    confirmed();
    deviceAtAddress.doubted = true;
    submit('B', read('/a'));
    assert.deepEqual([job.advance(), job.calls, result.error.code], [false, [], 'SSC_WRONG_DEVICE']);
  });

  it('lets a command for a confirmed unit plan at once, without waiting for its turn', () => {
    confirmed();
    submit('A', read('/a'));
    job.step();
    assert.deepEqual([sent, job.calls.length], [['plan'], 1]);
  });

  it('checks the serial for an unmute among other writes', () => {
    confirmed();
    submit('A', write('/a'), unmute());
    assert.equal(finish(), `plan serial /a ${MUTE} done`);
  });

  for (const [kind, text] of [
    ['read', /serial A .* Nothing was sent/],
    ['write', /may or may not have arrived/],
  ]) {
    it(`gives up on another unit's answer after a ${kind} has left`, () => {
      confirmed();
      submit('A', write('/a'));
      job.advance();
      depart(kind);
      assert.deepEqual([checker.isMisdirected(job), checker.mustNotResend(job)], [false, kind === 'write']);
      deviceAtAddress.serialRead('B');
      assert.equal(checker.isMisdirected(job), true);
      assert.equal(finish(), 'plan /a SSC_WRONG_DEVICE');
      assert.match(result.error.message, text);
      assert.deepEqual([checker.isMisdirected(job), checker.mustNotResend(job)], [false, false]);
    });
  }

  it('lets a write without a serial go to whatever is there', () => {
    confirmed();
    submit(undefined, write('/a'));
    job.advance();
    depart('write');
    checker.recheck();
    assert.deepEqual(
      [checker.isMisdirected(job), checker.mustNotResend(job), job.calls.length],
      [false, false, 1],
    );
  });

  it('has a waiting command ask again once the identity is in doubt', () => {
    confirmed();
    submit('A', write('/a', 1, { done: true }), write('/b'));
    job.advance();
    deviceAtAddress.lost();
    checker.recheck();
    assert.equal(finish(), 'plan identity /b done');
  });

  describe('with a guard', () => {
    let seen;
    beforeEach(() => {
      seen = [];
      unguard = guardWrites((guarded) => {
        seen.push(guarded);
        return guarded.value === false && guarded.serial === 'A'
          ? new SscError('SSC_HELD', 'Held.')
          : undefined;
      });
    });

    it('finds out which unit it is, and sends nothing that the guard objects to', () => {
      submit(undefined, read('/a'), unmute());
      assert.equal(finish(), 'plan identity SSC_HELD');
      assert.deepEqual(seen, [
        { endpoint: ENDPOINT, serial: 'A', address: MUTE, value: false, origin: undefined },
      ]);
    });

    it('asks a further guard if the first has no objection, and none that has been withdrawn', () => {
      const objection = new SscError('SSC_HELD', 'Also held.');
      const withdraw = guardWrites(() => objection);
      const answers = [objectionTo({})];
      withdraw();
      answers.push(objectionTo({}));
      unguard();
      assert.deepEqual([answers, writesAreGuarded()], [[objection, undefined], false]);
    });

    it('does not hold up a read', () => {
      submit(undefined, read('/a'));
      assert.equal(finish(), 'plan /a done');
    });

    it('asks the guard again about a waiting write when another unit may be there', () => {
      deviceAtAddress.identified({ serial: 'B' });
      submit(undefined, unmute());
      job.advance();
      deviceAtAddress.lost();
      checker.recheck();
      assert.equal(finish(), 'plan identity SSC_HELD');
    });

    it('spends no read of the serial on an unmute for whatever is there', () => {
      deviceAtAddress.identified({ serial: 'B' });
      clock.tick(1000);
      submit(undefined, unmute());
      assert.equal(finish(), `plan ${MUTE} done`);
    });
  });
});
