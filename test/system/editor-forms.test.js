const assert = require('node:assert/strict');
const { Simulator } = require('../../lib/simulator');
const { CONFIG_TYPES, contractOf } = require('../nodes/shared/editor/contracts');
const { Editor, MARKUP, TYPES, onTab } = require('../support/editor-driver');
const { launchBrowser } = require('../support/browser');
const { eventually } = require('../support/examples');
const { startNodeRed } = require('../support/node-red-process');

const RAW_KEY =
  /\b(field|hint|choice|unit|event|device|address|method|set|label|port|invalid)\.[a-z]\w+|__\w+__/;

/** One node of each type, with no property that it can do without. */
const BARE = TYPES.map((type) => ({ id: type, type, ...contractOf(type).needs }));

/** Settings as other tools and older flows save them. */
const UNUSUAL = [
  {
    id: 'env',
    type: 'ssc-device',
    host: '${SSC_HOST}',
    port: '${SSC_PORT}',
    model: '${MODEL}',
    trace: 'true',
  },
  {
    id: 'lines',
    type: 'ssc-subscribe',
    device: 'env',
    address: '/a/b\n/c/d',
    initial: 'false',
    interval: '50',
  },
  { id: 'comma', type: 'ssc-alert', site: 'ssc-site', offlineMinutes: '0,5' },
  { id: 'hostless', type: 'ssc-device', host: '', serial: '1234', mac: '00-1b-66-12-34-56' },
  { id: 'rooms', type: 'ssc-mute', site: 'ssc-site', rooms: ['Stage, left', 'Hall 1'] },
  { id: 'within', type: 'ssc-get', deviceFrom: 'msg', address: '/rx${RX}/name' },
  { id: 'toggle', type: 'ssc-set', deviceFrom: 'msg', address: '/rx*/mute_state', valueType: 'toggle' },
  {
    id: 'typed',
    type: 'ssc-set',
    deviceFrom: 'msg',
    value: false,
    valueType: 'bool',
    allowDisruptive: '${OK}',
  },
  { id: 'events', type: 'ssc-microphone', deviceFrom: 'msg', channel: 2, events: ['unmuted', 'muted'] },
];

const INVALID = [
  [{ type: 'ssc-device', host: '' }, /IP address or host name/],
  [{ type: 'ssc-device', host: '127.0.0.300' }, /The host must be/],
  [{ type: 'ssc-device', host: '127.0.0.1', port: '70000' }, /port must be a whole number from 1/],
  [{ type: 'ssc-device', host: '127.0.0.1', timeout: 'soon' }, /Timeout must be a number/],
  [{ type: 'ssc-device', host: '127.0.0.1', mac: '00:1B:66' }, /MAC address like/],
  [{ type: 'ssc-device', host: '127.0.0.1', serial: '1', site: 'deleted' }, /Choose a site/],
  [{ type: 'ssc-mute' }, /Choose a site/],
  [{ type: 'ssc-mute', site: 'ssc-site', rooms: 'Hall\t2nd floor' }, /one room to a line/],
  [{ type: 'ssc-get' }, /Choose a device/],
  [{ type: 'ssc-get', device: 'deleted' }, /Choose a device/],
  [{ type: 'ssc-get', device: 'invalid-0' }, /chosen device are not valid/],
  [{ type: 'ssc-get', deviceFrom: 'msg', address: '/a, mute me' }, /"mute me" is not an address/],
  [{ type: 'ssc-set', deviceFrom: 'msg', address: '/rx1/*' }, /cannot be written/],
  [{ type: 'ssc-set', deviceFrom: 'msg', valueType: 'num', value: '' }, /Give a number/],
  [{ type: 'ssc-set', deviceFrom: 'msg', valueType: 'json', value: '{' }, /JSON/],
  [{ type: 'ssc-microphone', deviceFrom: 'msg', lowBattery: 101 }, /from 0 to 100/],
  [{ type: 'ssc-microphone', deviceFrom: 'msg', events: ['inserted'] }, /Events must be one of/],
  [{ type: 'ssc-charger-bay', deviceFrom: 'msg', bay: 5 }, /Bay must be one of/],
  [{ type: 'ssc-discover', hosts: '127.0.0.0/8' }, /127\.0\.0\.0\/8/],
  [{ type: 'ssc-discover', mdns: false }, /Turn on mDNS or give some hosts/],
  [{ type: 'ssc-simulator', bind: 'everywhere' }, /address of this computer/],
];

describe("the nodes' forms in Chromium", function () {
  this.timeout(240_000);
  const device = new Simulator({ model: 'mcr4' });
  let browser, nodeRed, editor;

  before(async () => {
    const invalid = INVALID.map(([node], index) => ({ id: `invalid-${index}`, ...node }));
    const flows = onTab([...BARE, ...UNUSUAL, ...invalid]);
    // Nothing may run: a bare ssc-discover would search the real network.
    flows[0].disabled = true;
    browser = await launchBrowser();
    await device.start();
    const env = { SSC_HOST: `127.0.0.1:${device.port}`, SSC_PORT: device.port };
    nodeRed = await startNodeRed({ flows, env });
  });
  afterEach(() => editor?.close());
  after(() => Promise.all([browser?.close(), nodeRed?.stop(), device.stop()]));

  for (const [locale, getLabel, helpHeading] of [
    ['en-US', 'get msg.topic', 'References'],
    ['de-DE', 'msg.topic lesen', 'Referenzen'],
  ]) {
    it(`open in ${locale} with no raw key or cut-off text, and close without a change`, async () => {
      editor = await Editor.open(browser, nodeRed.url, { locale });
      const before = await editor.flows();
      for (const type of TYPES) {
        await editor.edit(type);
        const { texts, cutOff } = await editor.form.evaluate((form) => {
          const all = [...form.querySelectorAll('*')];
          const overflows = (part) => part.clientWidth > 0 && part.scrollWidth > part.clientWidth + 1;
          return {
            texts: [form.textContent, ...all.flatMap((part) => [part.title, part.placeholder])].join(' '),
            cutOff: [form, ...all].filter(overflows).map((part) => part.outerHTML),
          };
        });
        assert.doesNotMatch(texts, RAW_KEY);
        assert.deepEqual(cutOff, []);
        assert.equal(await editor.form.locator('.input-error').count(), 0, type);
        await editor.done();
        assert.equal((await editor.node(type)).valid, true, type);
        const help = await editor.page.evaluate((name) => globalThis.RED.nodes.getNodeHelp(name), type);
        assert.ok(help.includes(helpHeading), type);
      }
      assert.equal((await editor.node('ssc-get')).label, getLabel);
      assert.equal(await editor.flows(), before);
      assert.equal(await editor.isDirty(), false);
    });
  }

  for (const [locale, mute, battery, volume] of [
    ['en-US', 'mute', 'battery', 'volume'],
    ['de-DE', 'stumm', 'akku', 'lautstärke'],
  ]) {
    it(`are found in the palette by "${mute}", "${battery}", "${volume}" and the brand, with whole jobs first`, async () => {
      editor = await Editor.open(browser, nodeRed.url, { locale });
      const entries = editor.page.locator('#red-ui-palette-SpeechLine .red-ui-palette-node:visible');
      const finds = async (word, types) => {
        await editor.page.fill('#red-ui-palette-search input', word);
        await editor.page.keyboard.press('End');
        const listed = () =>
          entries.evaluateAll((all) => all.map((entry) => entry.dataset.paletteType).join());
        const expected = types.map((type) => `ssc-${type}`).filter((type) => TYPES.includes(type));
        await eventually(
          async () => (await listed()) === expected.join(),
          () => expected,
        );
      };
      await finds(mute, ['mute', 'microphone', 'set']);
      await finds(battery, ['alert', 'microphone', 'charger-bay']);
      await finds(volume, ['room-control', 'set', 'get', 'subscribe']);
      for (const brand of ['speechline', 'sennheiser']) {
        await finds(mute, ['mute', 'microphone', 'set']);
        await editor.page.fill('#red-ui-palette-search input', brand);
        await editor.page.keyboard.press('End');
        await eventually(async () => (await entries.count()) === TYPES.length - CONFIG_TYPES.length);
      }
    });
  }

  for (const width of [800, 1024]) {
    it(`fit into a window ${width} px wide, in the longer language`, async () => {
      editor = await Editor.open(browser, nodeRed.url, { locale: 'de', viewport: { width, height: 700 } });
      for (const type of TYPES) {
        await editor.edit(type);
        assert.deepEqual(await editor.outsideTheTray(), [], type);
        await editor.done();
      }
    });
  }

  it('show the default of a property that a flow lacks, and save only what is changed', async () => {
    editor = await Editor.open(browser, nodeRed.url);
    await editor.edit('ssc-subscribe');
    assert.equal(await editor.field('initial').isChecked(), true);
    assert.equal(await editor.field('interval').inputValue(), '0');
    assert.equal(await editor.field('deviceFrom').inputValue(), 'config');
    await editor.field('initial').uncheck();
    await editor.done();
    const { initial, interval } = await editor.node('ssc-subscribe');
    assert.deepEqual([initial, interval], [false, undefined]);
  });

  it('leave off what is on only for new nodes, also in what a deploy sends, until it is ticked', async () => {
    editor = await Editor.open(browser, nodeRed.url);
    const id = 'ssc-room-control';
    await editor.edit(id);
    assert.equal(await editor.field('unknownWhenOffline').isChecked(), false);
    await editor.field('name').fill('Panels');
    await editor.done();
    const { name, unknownWhenOffline } = JSON.parse(await editor.flows()).find((node) => node.id === id);
    assert.deepEqual({ name, unknownWhenOffline }, { name: 'Panels', unknownWhenOffline: undefined });
    await editor.edit(id);
    await editor.field('unknownWhenOffline').check();
    await editor.done();
    assert.equal((await editor.node(id)).unknownWhenOffline, true);
  });

  it('show variables, flags saved as text and lists truly, and keep them as they are', async () => {
    editor = await Editor.open(browser, nodeRed.url);
    const before = await editor.flows();
    const expected = {
      env: async () => assert.equal(await editor.field('model').inputValue(), '${MODEL}'),
      async lines() {
        assert.equal(await editor.field('address').inputValue(), '/a/b, /c/d');
        assert.equal(await editor.field('initial').isChecked(), false);
      },
      comma: async () => assert.equal(await editor.form.locator('.input-error').count(), 0),
      hostless: async () => assert.equal((await editor.node('hostless')).label, '1234'),
      rooms: async () => assert.equal(await editor.field('site').inputValue(), 'ssc-site'),
      within: async () => assert.equal(await editor.form.locator('.ssc-warning').count(), 0),
      toggle: () => editor.sees('toggle', '.red-ui-typedInput-type-label'),
      typed: () => editor.sees('false', '.red-ui-typedInput-option-label'),
      events: async () => assert.equal(await editor.form.locator('#ssc-events :checked').count(), 2),
    };
    for (const { id } of UNUSUAL) {
      await editor.edit(id);
      await expected[id]();
      await editor.done();
      assert.deepEqual((await editor.node(id)).validationErrors, [], id);
    }
    assert.equal(await editor.flows(), before);
    assert.equal((await editor.node('events')).label, 'microphone 2 (unmuted, muted)');
  });

  it('give the reason for each bad setting', async () => {
    editor = await Editor.open(browser, nodeRed.url);
    for (const [index, [, reason]] of INVALID.entries()) {
      const { validationErrors } = await editor.node(`invalid-${index}`);
      assert.equal(validationErrors.length, 1, String(reason));
      assert.match(validationErrors[0], reason);
    }
  });

  it('need no device once it comes from the message', async () => {
    editor = await Editor.open(browser, nodeRed.url);
    const id = `invalid-${INVALID.findIndex(([node]) => node.type === 'ssc-get')}`;
    await editor.edit(id);
    assert.equal(await editor.form.locator('select.input-error').count(), 1);
    await editor.field('deviceFrom').selectOption('msg');
    assert.equal(await editor.field('device').isVisible(), false);
    await editor.done();
    assert.equal((await editor.node(id)).valid, true);
  });

  it("offer a site's rooms, narrow them by what is typed, and keep a room with a comma whole", async () => {
    editor = await Editor.open(browser, nodeRed.url);
    const halls = Array.from({ length: 20 }, (_, index) => `Hall ${index + 1}`);
    const json = { rooms: ['Büro', 'Stage, left', MARKUP, ...halls] };
    await editor.page.route('**/ssc-speechline/sites/ssc-site/rooms*', (route) => route.fulfill({ json }));
    await editor.edit('rooms');
    assert.equal(await editor.field('rooms').inputValue(), 'Stage, left\nHall 1');
    await editor.sees('and 9 more');
    await editor.field('rooms').press('Control+End');
    await editor.field('rooms').pressSequentially('\nbür');
    await editor.sees(/^Büro$/, '#ssc-room-offers');
    await editor.form.getByRole('button', { name: 'Büro' }).click();
    await editor.done();
    assert.equal((await editor.node('rooms')).rooms.trim(), 'Stage, left\nHall 1\nBüro');
  });

  it('take an optional site, and drop it again', async () => {
    editor = await Editor.open(browser, nodeRed.url);
    for (const [choice, saved] of [
      ['ssc-site', 'ssc-site'],
      ['_ADD_', ''],
    ]) {
      await editor.edit('ssc-discover');
      await editor.field('site').selectOption(choice);
      assert.equal(await editor.field('hosts').isVisible(), saved === '');
      await editor.done();
      const { site, valid } = await editor.node('ssc-discover');
      assert.deepEqual([site, valid], [saved, true]);
    }
  });

  it('tell by Test that another unit is at the host', async () => {
    editor = await Editor.open(browser, nodeRed.url);
    await editor.edit('ssc-device');
    await editor.field('serial').fill('1234');
    await editor.field('host').press('Enter');
    await editor.sees(`another unit, with the serial number ${device.serial}`, '.ssc-error');
  });

  it('save ticked events as an array, and all of them as an empty one', async () => {
    editor = await Editor.open(browser, nodeRed.url);
    await editor.edit('ssc-charger-bay');
    await editor.form.getByLabel('All events').uncheck();
    await editor.form.getByLabel('Transmitter put in').check();
    await editor.done();
    assert.deepEqual((await editor.node('ssc-charger-bay')).events, ['inserted']);
    await editor.edit('ssc-charger-bay');
    await editor.form.getByLabel('All events').check();
    await editor.done();
    assert.deepEqual((await editor.node('ssc-charger-bay')).events, []);
  });
});
