const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { setTimeout: sleep } = require('node:timers/promises');
const { Namespace } = require('./namespaces');

/** A namespace that runs test/support/mdns-host.js. */
class Host extends Namespace {
  async start() {
    const script = require.resolve('./mdns-host');
    const [command, ...args] = [...this.prefix, process.execPath, '--require', 'tsx/cjs', script];
    this.child = spawn(command, args, { stdio: ['ignore', 'inherit', 'inherit', 'ipc'] });
    this.exited = once(this.child, 'exit');
    await this.#reply();
  }

  run(command, argument) {
    this.child.send({ command, argument });
    return this.#reply();
  }

  /** Resolves with the host's state once that meets the condition. */
  async until(condition) {
    const deadline = Date.now() + 100_000;
    for (;;) {
      const state = await this.run('state');
      if (condition(state)) return state;
      assert.ok(Date.now() < deadline, `Never came true: ${condition}, in ${JSON.stringify(state)}`);
      await sleep(50);
    }
  }

  async stop() {
    this.child?.kill();
    await this.exited;
    this.remove();
  }

  async #reply() {
    const [reply] = await Promise.race([once(this.child, 'message'), this.exited]);
    assert.ok(reply instanceof Object, 'The host has crashed.');
    return reply.result;
  }
}

module.exports = { Host };
