// Several ssc-mqtt nodes in one real Node-RED, so that their waits overlap.
const { status: WORDS } = require('../../locales/en-US/ssc-mqtt.json');
const { onTab } = require('./editor-driver');
const { eventually } = require('./examples');
const { startNodeRed } = require('./node-red-process');

const inWords = (status) => status.replace(/status\.(\w+)/, (key, name) => WORDS[name] ?? key);

const isTls = ({ type }) => type === 'tls-config';

const SITE = { type: 'ssc-site', mdns: false };

/** A site that expects the receiver of this simulated room. */
const siteOf = (id, { receiver }) => ({ id, ...SITE, hosts: `127.0.0.1:${receiver.port}` });

/** An ssc-mqtt whose id is also its name and its prefix. */
function mqttNode(id, port, settings = {}) {
  return {
    id,
    type: 'ssc-mqtt',
    name: id,
    site: 'site',
    url: `mqtt://127.0.0.1:${port}`,
    prefix: id,
    ...settings,
  };
}

/** Gives Node-RED with `run(nodes, type)`, `logOf(id)`, `statusesOf(id)` and `shows(id, pattern)`. */
async function startWithStatuses(options) {
  const nodeRed = await startNodeRed(options);
  const line = '"status of " & status.source.id & ": " & status.fill & " " & status.text';
  const watchers = [
    { id: 'status', type: 'status', wires: [['log']] },
    { id: 'log', type: 'debug', console: true, complete: line, targetType: 'jsonata' },
  ];
  const matches = (pattern) => Array.from(nodeRed.log.matchAll(pattern), (match) => match.slice(1).join(' '));
  const statusesOf = (id) => matches(new RegExp(`status of ${id}: (.*)`, 'g')).map(inWords);
  return Object.assign(nodeRed, {
    run: (nodes, type) =>
      nodeRed.deploy(
        [...onTab([...watchers, ...nodes.filter((node) => !isTls(node))]), ...nodes.filter(isTls)],
        type,
      ),
    logOf: (id) => matches(new RegExp(`\\[(\\w+)\\] \\[ssc-mqtt:${id}\\] (.*)`, 'g')),
    statusesOf,
    shows: (id, pattern) =>
      eventually(
        () => pattern.test(statusesOf(id).at(-1)),
        () => `${pattern} under ${id}, after ${statusesOf(id).join(', ')}`,
      ),
  });
}

module.exports = { mqttNode, siteOf, startWithStatuses };
