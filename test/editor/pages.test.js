const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const vm = require('node:vm');
const { BAY_EVENTS } = require('../../lib/watch/bay');
const { MICROPHONE_EVENTS } = require('../../lib/watch/microphone');
const { TYPES } = require('./driver');

const BUILT = path.resolve(__dirname, '../../dist/nodes');
const pageOf = (type) => fs.readFileSync(path.join(BUILT, `${type}.html`), 'utf8');

/** Saved flows depend on these names and defaults. */
const DEVICE = { name: '', device: '', deviceFrom: 'config' };
const DEFAULTS = {
  'ssc-device': { name: '', host: '', port: 45, model: 'auto', timeout: 2000, gap: 0, trace: false },
  'ssc-get': { ...DEVICE, address: '', read: 'value' },
  'ssc-set': { ...DEVICE, address: '', value: 'payload', valueType: 'msg', allowDisruptive: false },
  'ssc-subscribe': { ...DEVICE, address: '', initial: true, interval: 0 },
  'ssc-microphone': { ...DEVICE, channel: 'all', events: [], lowBattery: 20, rf: false },
  'ssc-charger-bay': { ...DEVICE, bay: 'all', events: [] },
  'ssc-discover': { name: '', mdns: true, hosts: '', family: 'all' },
  'ssc-simulator': { name: '', model: 'mcr4', port: 4545, bind: '127.0.0.1' },
};

/** Runs the page's inline script, and gives the plain data of what it registers. */
function definitionOf(type) {
  const [, script] = /<script type="text\/javascript">(.*?)<\/script>/s.exec(pageOf(type));
  const anything = new Proxy(() => undefined, { get: () => anything });
  const registered = {};
  const registerType = (name, definition) => (registered[name] = definition);
  vm.runInNewContext(script, { SscEditor: anything, RED: { nodes: { registerType } } });
  return JSON.parse(JSON.stringify(registered[type]));
}

describe("the nodes' built pages", () => {
  for (const type of TYPES) {
    it(`${type} has its properties with their defaults, and a field for each`, () => {
      const { defaults, category } = definitionOf(type);
      const values = Object.entries(defaults).map(([property, { value }]) => [property, value]);
      assert.deepEqual(Object.fromEntries(values), DEFAULTS[type]);
      const prefix = category === 'config' ? 'node-config-input' : 'node-input';
      for (const property of Object.keys(defaults)) {
        const id = property === 'events' ? 'ssc-events' : `${prefix}-${property}`;
        assert.ok(pageOf(type).includes(`id="${id}"`), id);
      }
    });
  }

  it('give each node in the palette an icon of its own, beside the built files', () => {
    const inPalette = TYPES.map(definitionOf).filter(({ category }) => category === 'SpeechLine');
    assert.equal(inPalette.length, TYPES.length - 1);
    assert.deepEqual(inPalette.map(({ icon }) => icon).sort(), fs.readdirSync(path.join(BUILT, 'icons')));
  });

  it('have a checkbox for each event that the runtime sends', () => {
    const boxes = (type) =>
      [...pageOf(type).matchAll(/type="checkbox" value="([^"]+)"/g)].map((box) => box[1]);
    assert.deepEqual(boxes('ssc-microphone'), MICROPHONE_EVENTS);
    assert.deepEqual(boxes('ssc-charger-bay'), BAY_EVENTS);
  });
});
