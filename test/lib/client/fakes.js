// Stand-ins with which the client's rules run without a socket.
const { Batch } = require('../../../lib/client/requests/batch');
const { Call } = require('../../../lib/client/requests/call');
const { Job } = require('../../../lib/client/requests/job');

const NO_LIMITS = { maxTokens: () => Infinity, mustGoAlone: () => false };

const read = (address, fields) => Object.assign(new Call('read', address), fields);
const write = (address, value = 1, fields = {}) => Object.assign(new Call('write', address, value), fields);

/** A job that asks for these calls and then ends. */
function jobOf(calls, lane = 'reads') {
  const task = (function* () {
    yield calls;
  })();
  const job = new Job(task, { lane, timeout: 2000 }, () => {});
  job.advance();
  return job;
}

const batchOf = (calls, lane) => Batch.pack([jobOf(calls, lane)], NO_LIMITS);

module.exports = { batchOf, jobOf, NO_LIMITS, read, write };
