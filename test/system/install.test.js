const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { search } = require('../../lib/discovery');
const { Simulator } = require('../../lib/simulator');
const manifest = require('../../package.json');
const { movePorts } = require('../support/example-ports');
const { followReceiver } = require('../support/follow-receiver');
const { INSTALLATIONS } = require('../support/installations');
const { startNodeRed } = require('../support/node-red-process');

const ROOT = path.resolve(__dirname, '../..');
const TYPES = Object.keys(manifest['node-red'].nodes);
const MUTE = '/rx1/mute_state';

async function until(condition, describeFailure) {
  const deadline = Date.now() + 30_000;
  while (!(await condition())) {
    assert.ok(Date.now() < deadline, describeFailure());
    await sleep(50);
  }
}

/** A microphone in bay 1 mutes channel 1, and an empty bay unmutes it. */
function mainJob(charger, receiver) {
  const device = (id, { port }) => ({ id, type: 'ssc-device', host: '127.0.0.1', port });
  const bay = {
    type: 'ssc-charger-bay',
    device: 'charger',
    bay: '1',
    events: ['initial', 'removed', 'inserted'],
  };
  const mute = {
    type: 'ssc-set',
    device: 'receiver',
    address: MUTE,
    value: 'payload.occupied',
    valueType: 'msg',
  };
  return [
    { id: 'tab', type: 'tab' },
    device('charger', charger),
    device('receiver', receiver),
    { id: 'bay', z: 'tab', ...bay, wires: [['mute'], []] },
    { id: 'mute', z: 'tab', ...mute, wires: [[]] },
  ];
}

/** The flows in a folder, by the names that Node-RED gives them. */
function listExamples(folder, prefix = '') {
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    if (entry.isDirectory()) return listExamples(path.join(folder, entry.name), `${prefix}${entry.name}/`);
    return entry.name.endsWith('.json') ? [prefix + path.basename(entry.name, '.json')] : [];
  });
}

describe('installing the package', function () {
  this.timeout(600_000);

  for (const { title, nodeRedVersion, nodeMajor, install } of INSTALLATIONS) {
    describe(title, () => {
      const charger = new Simulator({ model: 'chg4' });
      const receiver = new Simulator({ model: 'mcr4' });
      let source, userDir, node, red;

      const readSource = (...names) => fs.readFileSync(path.join(source, ...names), 'utf8');

      async function get(route, headers) {
        const answer = await red.request(route, { headers });
        assert.equal(answer.status, 200, route);
        return answer;
      }

      before(async () => {
        let nodeRed;
        ({ source, userDir, node, nodeRed } = await install());
        await Promise.all([charger.start(), receiver.start()]);
        charger.insert(1);
        receiver.link(1);
        receiver.set(MUTE, false);
        red = await startNodeRed({ userDir, node, nodeRed, flows: mainJob(charger, receiver) });
        assert.match(red.log, new RegExp(`Node-RED version: v${nodeRedVersion}\\.`));
        assert.match(red.log, new RegExp(`Node\\.js +version: v${nodeMajor}\\.`));
      });

      after(() => Promise.all([red?.stop(), charger.stop(), receiver.stop()]));

      it('loads every node', async () => {
        const { nodes } = (await get(`nodes/${manifest.name}`)).body;
        assert.deepEqual(
          nodes.map(({ types, enabled, err }) => ({ types, enabled, err })),
          TYPES.map((type) => ({ types: [type], enabled: true, err: undefined })),
        );
      });

      it('unmutes a microphone that is taken from the charger, and mutes it when it is put back', async () => {
        const muteBecomes = (muted) =>
          until(
            () => receiver.get(MUTE) === muted,
            () => `Mute never became ${muted}. The log:\n${red.log}`,
          );
        await muteBecomes(true);
        charger.remove(1);
        await muteBecomes(false);
        charger.insert(1);
        await muteBecomes(true);
        assert.doesNotMatch(red.log, /\[(?:error|warn)\].*ssc-/);
      });

      it('mutes a receiver, and follows it to a new address', () => followReceiver(red));

      it('gives a refusal its status in the HTTP example', async () => {
        const flows = JSON.parse(readSource('examples', 'HTTP.json'));
        await movePorts(flows);
        await red.deploy(flows);
        const { status, body } = await red.request('speechline/audio/rx1/gain?value=99', { method: 'PUT' });
        assert.deepEqual([status, body.error], [422, 'SSC_406']);
      });

      it('serves the icons', async () => {
        // The address of a missing icon answers too, with a stand-in.
        const types = TYPES.filter((type) => fs.existsSync(path.join(source, 'nodes', type, 'icon.svg')));
        const icons = types.map((type) => `${type}.svg`);
        assert.deepEqual((await get('icons')).body[manifest.name].sort(), icons.sort());
        for (const type of types) {
          assert.equal(
            (await get(`icons/${manifest.name}/${type}.svg`)).text,
            readSource('nodes', type, 'icon.svg'),
          );
        }
      });

      it('serves help and texts in English and German', async () => {
        for (const type of TYPES) {
          const helps = new Set();
          for (const language of ['en-US', 'de']) {
            const route = `nodes/${manifest.name}/${type}`;
            const page = await get(route, { Accept: 'text/html', 'Accept-Language': language });
            const [, help] = page.text.split(`data-help-name="${type}"`);
            assert.ok(help, `${type} has no help in ${language}`);
            helps.add(help);
            const { body } = await get(`${route}/messages?lng=${language}`);
            const files = fs.readdirSync(path.join(ROOT, 'locales', language));
            const texts = files
              .filter((file) => file.endsWith('.json'))
              .map((file) => JSON.parse(readSource('locales', language, file)));
            const sections = {};
            for (const [name, section] of texts.flatMap(Object.entries))
              sections[name] = { ...sections[name], ...section };
            assert.deepEqual(body, sections);
          }
          assert.equal(helps.size, 2, `${type} has the same help in both languages`);
        }
      });

      it('serves the editor resources that the forms load', async () => {
        const { text } = await get('nodes', { Accept: 'text/html' });
        const resources = new Set(text.match(new RegExp(`resources/${manifest.name}/[\\w./-]+`, 'g')));
        assert.notEqual(resources.size, 0);
        for (const resource of resources) assert.notEqual((await get(resource)).text, '');
      });

      it('serves every example', async () => {
        const examples = listExamples(path.join(source, 'examples'));
        assert.notEqual(examples.length, 0);
        assert.ok((await get('library/examples/flows/')).body.includes(manifest.name));
        for (const example of examples) {
          const { body } = await get(`library/examples/flows/${manifest.name}/${example}`);
          assert.deepEqual(body, JSON.parse(readSource('examples', `${example}.json`)));
        }
      });

      it('installs the speechline command', async () => {
        const placeholder = new Simulator({ model: 'chg2' });
        await placeholder.start();
        const { port } = placeholder;
        await placeholder.stop();
        const command = path.join(userDir, 'node_modules/.bin/speechline');
        const env = { ...process.env, PATH: path.dirname(node) + path.delimiter + process.env.PATH };
        const stdio = ['ignore', 'ignore', 'inherit'];
        const child = spawn(command, ['simulate', 'chg2', '--port', port], { env, stdio });
        const closed = once(child, 'close');
        try {
          await until(
            async () =>
              (await search({ mdns: false, hosts: `127.0.0.1:${port}` })).devices[0]?.model === 'chg2',
            () => 'The simulated charger never answered.',
          );
        } finally {
          child.kill();
          await closed;
        }
      });
    });
  }
});
