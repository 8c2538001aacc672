const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const vm = require('node:vm');
const { PROBLEM_KINDS } = require('../../../../lib/site/browser');
const { BAY_EVENTS } = require('../../../../lib/watch/bay');
const { MICROPHONE_EVENTS } = require('../../../../lib/watch/microphone');
const { CONFIG_TYPES, TYPES, contractOf } = require('./contracts');

const BUILT = path.resolve(__dirname, '../../../../dist/nodes');
const pageOf = (type) => fs.readFileSync(path.join(BUILT, type, 'node.html'), 'utf8');

/** Runs the editor's bundle and each page's inline script, and gives what they register. */
function registerAll() {
  const anything = new Proxy(() => undefined, { get: () => anything, apply: () => anything });
  const registered = {};
  const registerType = (type, definition) => (registered[type] = { ...definition, type });
  const RED = { nodes: { registerType }, events: anything, _: (key) => key.split(':')[1] };
  const window = vm.createContext({ RED, $: anything, document: anything, TextEncoder, TextDecoder, URL });
  window.window = window;
  vm.runInContext(
    fs.readFileSync(path.resolve(__dirname, '../../../../resources/editor.js'), 'utf8'),
    window,
  );
  for (const type of TYPES) {
    vm.runInContext(/<script type="text\/javascript">(.*?)<\/script>/s.exec(pageOf(type))[1], window);
  }
  return registered;
}

const unset = (object) => Object.keys(object).filter((key) => object[key] === undefined);

describe("the nodes' built pages", () => {
  let definitions;
  before(() => (definitions = registerAll()));

  for (const type of TYPES) {
    const isConfig = CONFIG_TYPES.includes(type);

    it(`${type} has its properties with their defaults, and a field for each`, () => {
      const { defaults, credentials = {} } = definitions[type];
      const values = Object.entries(defaults).map(([property, { value }]) => [property, value]);
      assert.deepEqual(JSON.parse(JSON.stringify(Object.fromEntries(values))), contractOf(type).defaults);
      const differing = Object.entries(defaults).filter(([, definition]) => 'whenMissing' in definition);
      const whenMissing = differing.map(([property, definition]) => [property, definition.whenMissing]);
      assert.deepEqual(Object.fromEntries(whenMissing), contractOf(type).whenMissing);
      assert.deepEqual(Object.keys(credentials), contractOf(type).credentials);
      const prefix = isConfig ? 'node-config-input' : 'node-input';
      for (const property of Object.keys({ ...defaults, ...credentials })) {
        const id =
          { events: 'ssc-events', kinds: 'ssc-events', urgent: 'ssc-urgent' }[property] ??
          `${prefix}-${property}`;
        assert.ok(pageOf(type).includes(`id="${id}"`), id);
      }
    });

    it(`${type} has a label, labelled ports and form handlers, and names nothing that the bundle lacks`, () => {
      const definition = definitions[type];
      assert.equal(definition.category, isConfig ? 'config' : 'SpeechLine');
      assert.deepEqual([definition, ...Object.values(definition.defaults)].flatMap(unset), []);
      const needed = ['label', 'oneditprepare', 'oneditsave', 'oneditcancel', 'oneditdelete'];
      if (!isConfig) needed.push('labelStyle', 'paletteLabel');
      if (definition.inputs > 0) needed.push('inputLabels');
      if (definition.outputs > 0) needed.push('outputLabels');
      assert.deepEqual(
        needed.filter((name) => !(name in definition)),
        [],
      );
    });
  }

  it('give each node in the palette an icon of its own, beside the built files', () => {
    for (const type of TYPES.filter((each) => !CONFIG_TYPES.includes(each))) {
      assert.deepEqual(fs.readdirSync(path.join(BUILT, type, 'icons')), [definitions[type].icon]);
    }
  });

  it('have a checkbox for each event and kind of problem that the runtime sends', () => {
    const boxes = (type) =>
      [...pageOf(type).matchAll(/type="checkbox" value="([^"]+)"/g)].map((box) => box[1]);
    assert.deepEqual(boxes('ssc-microphone'), MICROPHONE_EVENTS);
    assert.deepEqual(boxes('ssc-charger-bay'), BAY_EVENTS);
    assert.deepEqual(boxes('ssc-alert'), PROBLEM_KINDS);
  });
});
