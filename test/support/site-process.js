// Real Node-RED with a site and an alarm, started again and again on one user directory.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { name: PACKAGE } = require('../../package.json');
const { rangeOf } = require('./many-rooms');
const { startNodeRed } = require('./node-red-process');

/** Without the editor and the other nodes, Node-RED starts sooner. */
const LEAN = {
  disableEditor: true,
  nodesIncludes: ['20-inject.js', path.basename(PACKAGE), 'ssc-site.js', 'ssc-mute.js'],
};

function flowsFor(rooms) {
  const button = (id, payload) => ({
    id,
    type: 'inject',
    z: 'tab',
    payload,
    payloadType: 'bool',
    wires: [['fire']],
  });
  return [
    { id: 'tab', type: 'tab' },
    { id: 'site', type: 'ssc-site', mdns: false, hosts: rooms.map(rangeOf).join(' ') },
    { id: 'fire', type: 'ssc-mute', z: 'tab', name: 'Fire', site: 'site', wires: [[], []] },
    button('alarm', 'true'),
    button('all-clear', 'false'),
  ];
}

class SiteProcess {
  userDir = fs.mkdtempSync(path.join(os.tmpdir(), 'speechline-site-'));
  folder = path.join(this.userDir, 'speechline', 'site');
  nodeRed;

  constructor(rooms) {
    this.flows = flowsFor(rooms);
    const place = path.join(this.userDir, 'node_modules', PACKAGE);
    fs.mkdirSync(path.dirname(place), { recursive: true });
    fs.symlinkSync(path.resolve(__dirname, '../..'), place, 'junction');
  }

  /** Takes the options of `startNodeRed`. */
  async start({ settings, ...options } = {}) {
    const { userDir, flows } = this;
    const env = { NODE_COMPILE_CACHE: path.join(userDir, 'compiled') };
    this.nodeRed = await startNodeRed({
      userDir,
      flows,
      env,
      settings: { ...LEAN, ...settings },
      ...options,
    });
    return this.nodeRed;
  }

  /** `id` is `alarm` or `all-clear`. */
  async press(id) {
    assert.equal((await this.nodeRed.request(`inject/${id}`, { method: 'POST' })).status, 200);
  }

  kill() {
    process.kill(this.nodeRed.pid, 'SIGKILL');
    return this.nodeRed.stop();
  }

  async remove() {
    await this.nodeRed?.stop();
    fs.rmSync(this.userDir, { recursive: true, force: true });
  }
}

module.exports = { SiteProcess };
