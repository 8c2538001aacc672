const assert = require('node:assert/strict');
const fs = require('node:fs');
const { catalogueFor } = require('../../../lib/catalogue');
const { KNOWN_MODELS } = require('../../../lib/catalogue/types');
const { node, useField } = require('../../support/field');

const FILE = fs.readFileSync(require.resolve('../../fixtures/settings-1.json'), 'utf8');
const GAIN = '/audio/rx1/gain';
const MODE = '/rx1/mute_mode';
const MUTE = '/rx1/mute_state';
const LOCATION = '/device/location';
const NODES = [
  node('save', 'backup'),
  node('compare', 'backup', { operation: 'compare' }),
  node('restore', 'backup', { operation: 'restore' }),
  node('restoreAll', 'backup', { operation: 'restore', own: true }),
];

const fileOf = (settings, model = 'mcr4') => ({ payload: { format: 1, device: { model }, settings } });
const written = (device) => device.writes.map(({ address }) => address);
const reasons = ({ skipped = [] }) => skipped.map(({ address, reason }) => `${address} ${reason}`);
const codes = ({ errors = [] }) => errors.map(({ code }) => code);

function anotherValue({ type, options, min, max }, value) {
  if (options) return options.find((option) => option.value !== value).value;
  if (type === 'number') return value === min ? max : min;
  return type === 'boolean' ? !value : 'Other';
}

describe('ssc-backup', () => {
  const field = useField();
  const { time } = field;
  const room = (model, quirks = {}) => field.room(model, NODES, { quirks });

  for (const model of KNOWN_MODELS) {
    it(`saves every setting of a ${model}, and restores the shared ones, then the own, never the network`, async () => {
      const { device, flow } = await room(model);
      const methods = [...catalogueFor(model).methods.values()];
      const classed = (...kinds) => methods.filter(({ setting }) => kinds.includes(setting));
      const addresses = (...kinds) => classed(...kinds).map(({ address }) => address);
      const { payload } = await flow.ask('save');
      assert.deepEqual(Object.keys(payload), ['format', 'device', 'savedAt', 'settings']);
      assert.deepEqual(Object.keys(payload.settings), addresses('shared', 'own', 'network'));

      for (const method of classed('shared', 'own'))
        device.set(method.address, anotherValue(method, device.get(method.address)));
      device.set('/device/network/ipv4/auto', [false]);
      const { differences } = (await flow.ask('compare', { payload })).payload;
      assert.deepEqual(
        [differences.map(({ address }) => address), written(device)],
        [addresses('shared'), []],
      );
      assert.deepEqual((await flow.ask('restore', { payload })).payload, { differences, pending: [] });
      assert.deepEqual(written(device).sort(), addresses('shared').sort());
      await flow.ask('restoreAll', { payload });
      assert.deepEqual(written(device).sort(), addresses('shared', 'own').sort());
      for (const address of addresses('shared', 'own'))
        assert.deepEqual(device.get(address), payload.settings[address], address);
    });
  }

  it('tells the differences in words and in its status', async () => {
    const { flow } = await room('mcr4');
    const { payload, text } = await flow.ask('compare', fileOf({ [GAIN]: '+6 dB', [MODE]: 'ON' }));
    assert.deepEqual(payload, { differences: [{ address: GAIN, saved: 6, found: 0 }], pending: [] });
    assert.equal(text, 'Differs in 1 setting: /audio/rx1/gain.');
    await time.within(1000, () => flow.status('compare').fill === 'yellow');
  });

  describe('saving', () => {
    for (const unlinked of [424, 'zeros']) {
      it(`names what needs a link, if a rack answers ${unlinked} without one`, async () => {
        const { device, flow } = await room('rack', { unlinked });
        const NEED_LINK = ['/mates/tx1/led_active', '/mates/tx1/pairing_lock'];
        const complete = (await flow.ask('save')).payload;
        device.unlink(1);
        const { payload, text } = await flow.ask('save');
        assert.deepEqual(
          [payload.unread, NEED_LINK.filter((each) => each in payload.settings)],
          [NEED_LINK, []],
        );
        assert.match(text, /Could not be read: \/mates\/tx1\/led_active/);
        await time.within(1000, () => flow.status('save').fill === 'yellow');

        const restored = await flow.ask('restore', { payload: complete });
        assert.deepEqual([restored.payload, written(device)], [{ differences: [], pending: NEED_LINK }, []]);
        assert.deepEqual(
          reasons(await flow.ask('restore', { payload })),
          NEED_LINK.map((each) => `${each} unread`),
        );
      });
    }

    it('fails if the device is silent about a setting', async () => {
      const { flow } = await room('mcr4', { ignores: [GAIN] });
      assert.deepEqual(
        [codes(await flow.ask('save', {}, 20_000)), flow.output('save').all],
        [['SSC_TIMEOUT'], []],
      );
    });

    it('is complete without what the firmware lacks', async () => {
      const { flow } = await room('mcr4', { missing: [MODE] });
      const { payload, errors } = await flow.ask('save');
      assert.deepEqual([MODE in payload.settings, payload.unread, errors], [false, undefined, undefined]);
    });

    it('refuses a product that it does not know', async () => {
      const { flow } = await room('mcr4', { product: 'EW-DX EM 2' });
      assert.deepEqual(codes(await flow.ask('save')), ['SSC_INVALID']);
    });
  });

  describe('restoring', () => {
    it('writes the location before the mute mode, and no mode if the location did not take', async () => {
      const { device, flow } = await room('mcr4', { stuck: [LOCATION] });
      const file = () => fileOf({ [MODE]: 'ROOM_MUTE', [LOCATION]: 'Aula' });
      const failed = await flow.ask('restoreAll', file());
      assert.deepEqual(
        [codes(failed), failed.payload, written(device)],
        [['SSC_NOT_APPLIED'], file().payload, []],
      );
      delete device.quirks.stuck;
      await flow.ask('restoreAll', file());
      assert.deepEqual(written(device), [LOCATION, MODE]);
    });

    it('fails with each setting that did not take, and still writes the others', async () => {
      const { device, flow } = await room('mcr4', { stuck: [GAIN], notAllowed: ['/audio/rx2/gain'] });
      const failed = await flow.ask(
        'restore',
        fileOf({ [GAIN]: 6, '/audio/rx2/gain': 6, '/audio/rx3/gain': 6 }),
      );
      assert.deepEqual(
        [codes(failed), written(device)],
        [['SSC_NOT_APPLIED', 'SSC_405'], ['/audio/rx3/gain']],
      );
    });

    it('tells of a custom curve and of a mixer gain that is read-only', async () => {
      const [MIXER, PRESET] = ['/audio/out1/mixer/gain', '/audio/rx1/equalizer/preset'];
      const { device, flow } = await room('mcr4', { notAllowed: [MIXER] });
      const restored = await flow.ask('restore', fileOf({ [MIXER]: 6, [PRESET]: 'CUSTOM' }));
      assert.deepEqual(reasons(restored), [`${PRESET} custom-curve`, `${MIXER} read-only`]);
      assert.equal(restored.text, `Restored 1 setting. Not carried over: ${PRESET}, ${MIXER}.`);
      assert.equal(device.get(PRESET), 'CUSTOM');
    });

    it('gives an MCR 2 what it shares with an MCR 4', async () => {
      const { device, flow } = await room('mcr2');
      const restored = await flow.ask('restore', fileOf({ [GAIN]: 6, '/audio/rx3/gain': 6 }));
      assert.deepEqual([written(device), reasons(restored)], [[GAIN], ['/audio/rx3/gain lacking']]);
    });

    it('writes nothing but settings, whatever the file holds', async () => {
      const { device, flow } = await room('mcr4');
      device.set(MUTE, true);
      const others = {
        [MUTE]: false,
        '/RX2/Mute_State': true,
        '/rx*/mute_state': true,
        '/rx3': { mute_state: true },
        '/device/restart': true,
        '/device/standby': false,
        '/device/restore': 'FACTORY_DEFAULTS',
        '/rx1/pair/enable': true,
        '/device/network/ipv4/auto': [false],
        '/device/network/mdns': false,
      };
      const restored = await flow.ask('restoreAll', fileOf({ ...others, [GAIN]: 6 }));
      assert.deepEqual([written(device), restored.skipped.length], [[GAIN], 8]);
    });

    for (const [model, address, value] of [
      ...['OFF', 'PUSH_TO_MUTE', 'ROOM_MUTE'].map((mode) => ['mcr4', MODE, mode]),
      ['rack', MODE, 0],
      ['rack', '/rx1/mute_switch_active', false],
    ]) {
      it(`does not give a muted ${model} channel ${address} ${value}, which could end the mute`, async () => {
        const { device, flow } = await room(model);
        device.set(MUTE, true);
        const restored = await flow.ask('restore', fileOf({ [address]: value }, model));
        assert.deepEqual([written(device), reasons(restored)], [[], [`${address} muted`]]);
        device.set(MUTE, false);
        await flow.ask('restore', fileOf({ [address]: value }, model));
        assert.deepEqual(written(device), [address]);
      });
    }

    it('expands a wildcard, and lets an exact address overrule it in either order', async () => {
      const { device, flow } = await room('mcr2');
      const [first, second] = [1, 2].map((channel) => `/audio/rx${channel}/low_cut`);
      for (const address of [first, second]) device.set(address, false);
      const differing = async (settings) =>
        (await flow.ask('compare', fileOf(settings))).payload.differences.map(({ address }) => address);
      assert.deepEqual(await differing({ '/audio/rx*/low_cut': true }), [first, second]);
      assert.deepEqual(await differing({ [first]: false, 'Audio.RX*.low_cut': true }), [second]);
      const others = { '/rx*/mute_state': true, '/rx*/nothing': 1, '/audio/rx1/*': 0 };
      const restored = await flow.ask('restore', fileOf({ '/audio/rx*/low_cut': true, ...others }));
      assert.deepEqual(
        { written: written(device), skipped: reasons(restored) },
        { written: [first, second], skipped: Object.keys(others).map((address) => `${address} no-setting`) },
      );
    });

    it('mutes a channel again, and fails, if another mode should end its mute after all', async () => {
      const { device, flow } = await room('mcr4');
      device.set(MUTE, true);
      assert.deepEqual(codes(await flow.ask('restore', fileOf({ [MODE]: 'PUSH_TO_TALK' }))), []);
      device.network.drop = (text, way) => {
        if (way === 'in' && text.includes('"mute_mode":"ON"')) device.set(MUTE, false);
        return false;
      };
      const failed = await flow.ask('restore', fileOf({ [MODE]: 'ON' }));
      assert.match(failed.errors[0].message, /went live .* was muted again/);
      assert.equal(device.get(MUTE), true);
    });
  });

  describe('a file of format 1', () => {
    const utf16 = Buffer.from(`\uFEFF${FILE}`, 'utf16le');

    it('works as people keep it', async () => {
      const { device, flow } = await room('mcr2');
      const forms = {
        object: JSON.parse(FILE),
        text: FILE,
        'text with a byte-order mark': `\uFEFF${FILE}`,
        'UTF-8 with a byte-order mark and CRLF': Buffer.from(`\uFEFF${FILE.replaceAll('\n', '\r\n')}`),
        'UTF-16': utf16,
        'UTF-16 without a mark': utf16.subarray(2),
        'big-endian UTF-16': Buffer.from(utf16).swap16(),
        'a comment and a trailing comma': `// Before the summer\n${FILE.replace(/\}\s*$/, ',}')}`,
        "a site's file": fs.readFileSync(require.resolve('../../fixtures/site-settings-1.json')),
      };
      for (const [form, payload] of Object.entries(forms)) {
        device.set(LOCATION, '');
        device.set(GAIN, 0);
        const { errors } = await flow.ask('restoreAll', { payload });
        assert.deepEqual(
          [errors, device.get(LOCATION), device.get(GAIN)],
          [undefined, 'Hörsaal 1', -12],
          form,
        );
      }
    });

    it('changes nothing, and says why, if it is damaged, newer or of another family', async () => {
      const { device, flow } = await room('mcr2');
      const edited = (address, value) => {
        const saved = JSON.parse(FILE);
        return { ...saved, settings: { ...saved.settings, [address]: value } };
      };
      const cases = [
        [FILE.slice(0, FILE.indexOf('"/audio/rx2/gain"')), /ends too early/],
        [FILE.replace('"savedAt":', '"savedAt"'), /not valid JSON in line 14/],
        [FILE + FILE, /overwrite the file/],
        ['', /empty/],
        [utf16.toString(), /read it as a Buffer/],
        [Buffer.from(FILE, 'latin1'), /\/device\/location: .*not in UTF-8/],
        [1_700_000_000, /what the operation save gave/],
        [{ rx1: { mute_state: true } }, /lack "format"/],
        [{ ...JSON.parse(FILE), format: 2 }, /newer format 2/],
        [{ ...JSON.parse(FILE), settings: {} }, /no "settings"/],
        [{ ...JSON.parse(FILE), device: null }, /no known model/],
        [
          { ...JSON.parse(FILE), device: { model: 'rack' } },
          /SL Rack Receiver DW and do not suit a SL MCR 2/,
        ],
        [edited('/audio/rx2/gain', 40), /rx2\/gain: .*40 is not from -24 to 12/],
        [edited('/audio/rx2/gain', 5), /no multiple of 6/],
        [edited('/audio/rx2/gain', 'up'), /not a number/],
        [edited('/audio/rx2/low_cut', 'toggle'), /neither true nor false/],
        [edited(MODE, 'LOUD'), /none of its options/],
        [edited(MODE, null), /Cannot write null/],
      ];
      for (const [payload, why] of cases) {
        const { errors } = await flow.ask('restoreAll', { payload });
        assert.equal(errors?.[0].code, 'SSC_INVALID', String(why));
        assert.match(errors[0].message, why);
      }
      assert.deepEqual(written(device), []);
    });
  });
});
