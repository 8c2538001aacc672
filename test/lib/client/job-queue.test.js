const assert = require('node:assert/strict');
const { Call } = require('../../../lib/client/requests/call');
const { JobQueue } = require('../../../lib/client/requests/job-queue');
const { fakeClock } = require('../../support/fake-clock');
const { jobOf, read, write } = require('./fakes');

describe('the queue of jobs', () => {
  const clock = fakeClock();
  let queue, jobs;
  beforeEach(() => ([queue, jobs] = [new JobQueue(), []]));
  const add = (lane, ...calls) => {
    jobs.push(jobOf(calls, lane));
    queue.add(jobs.at(-1));
  };
  const addWrites = (count) => Array.from({ length: count }, () => add('writes', write('/w')));

  /** Answers turn after turn, and gives the numbers of the jobs in each. */
  function turns() {
    const served = [];
    for (let turn = queue.next(); turn && served.length < 50; turn = queue.next()) {
      const taken = [...turn.jobs];
      for (const call of taken.flatMap(({ calls }) => calls))
        if (turn.awaited?.(call) ?? true) call.answer(0);
      served.push(taken.map((job) => jobs.indexOf(job)).join('+'));
    }
    return served;
  }

  const schema = (precedesReadOf) => Object.assign(new Call('schema', '/a'), { precedesReadOf });
  for (const [what, earlier, written, order] of [
    ['of another address', () => [read('/b')], {}, '1 0'],
    ['of its address', () => [read('/a/x')], {}, '0 1'],
    ['of its address and another', () => [read('/a/x'), read('/b')], {}, '0 1 0'],
    ['of its address that is done', () => [read('/a/x', { done: true }), read('/b')], {}, '1 0'],
    ['of the limits of its address', () => [new Call('limits', '/a/x')], {}, '1 0'],
    ['that is a barrier', () => [read('/b', { barrier: true })], {}, '0 1'],
    ['of another address, if the write is a barrier', () => [read('/b')], { barrier: true }, '0 1'],
    ['of a pattern that covers it', () => [schema('/a/*')], {}, '0 1'],
    ['of a pattern that does not', () => [schema('/b/*')], {}, '1 0'],
  ]) {
    it(`sends a write ${order[0] === '0' ? 'after' : 'ahead of'} an earlier read ${what}`, () => {
      add('reads', ...earlier());
      add('writes', write('/c'), write('/a/x', 1, written));
      assert.equal(turns().join(' '), order);
    });
  }

  it('lets reads share a turn, but none overtake a write, and background work come last', () => {
    add('background', read('/z'));
    add('reads', read('/a'));
    add('reads', read('/a'));
    add('writes', write('/a'));
    add('reads', read('/a'));
    add('reads', read('/b', { done: true }));
    add('reads', read('/c'));
    assert.deepEqual(turns(), ['1+2', '3', '4+6', '0']);
  });

  it('gives earlier reads a turn after every eight writes', () => {
    for (const round of [0, 1]) {
      add('reads', read('/a'));
      addWrites(10);
      add('reads', read('/b'));
      assert.equal(turns().indexOf(String(round * 12)), 8);
    }
  });

  it('gives later reads no turn, however many writes wait', () => {
    addWrites(12);
    add('reads', read('/a'));
    assert.deepEqual(
      turns(),
      jobs.map((_, index) => String(index)),
    );
  });

  for (const [waited, places] of [
    [500, [20, 21]],
    [501, [8, 17]],
  ]) {
    it(`serves background work that has waited ${waited} ms in turns ${places}`, () => {
      clock.tick(1000);
      add('background', read('/y'));
      add('background', read('/z'));
      addWrites(20);
      clock.tick(waited);
      const served = turns();
      assert.deepEqual([served.indexOf('0'), served.indexOf('1')], places);
    });
  }

  it('can send a background job to the back', () => {
    queue.rotateBackground();
    assert.equal(queue.size, 0);
    add('background', read('/y'));
    add('background', read('/z'));
    queue.rotateBackground();
    assert.deepEqual(turns(), ['1', '0']);
  });

  it('counts and lists its jobs, until they have finished', () => {
    for (const lane of ['writes', 'writes', 'reads', 'reads', 'reads', 'background', 'background'])
      add(lane, read('/a'));
    assert.deepEqual([queue.writes, queue.commands, queue.size, queue.all()], [2, 5, 7, jobs]);
    for (const index of [0, 2, 5]) jobs[index].abort('SSC_CLOSED');
    queue.dropFinished();
    assert.deepEqual(
      queue.all().map((job) => jobs.indexOf(job)),
      [1, 3, 4, 6],
    );
  });
});
