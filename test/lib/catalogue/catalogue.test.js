const assert = require('node:assert/strict');
const { catalogueFor, isDisruptive, isRepeatable, modelOf } = require('../../../lib/catalogue');
const { CHG4 } = require('../../../lib/catalogue/chg');
const { MCR4 } = require('../../../lib/catalogue/mcr');
const { normaliseValue } = require('../../../lib/catalogue/normalise');
const { RACK } = require('../../../lib/catalogue/rack');
const { KNOWN_MODELS } = require('../../../lib/catalogue/types');
const { covers, parseAddress } = require('../../../lib/protocol/address');

const [rack, mcr2, mcr4, chg4, unknown] = ['rack', 'mcr2', 'mcr4', 'chg4', 'unknown'].map(catalogueFor);
const everyMethod = KNOWN_MODELS.flatMap((model) => [...catalogueFor(model).methods.values()]);
const addressesOf = (methods) => [...methods].map(({ address }) => address);

describe('the catalogue', () => {
  it('holds every method of each model, with channels written out', () => {
    const sizes = Object.fromEntries(KNOWN_MODELS.map((model) => [model, catalogueFor(model).methods.size]));
    assert.deepEqual(sizes, { rack: 80, mcr2: 151, mcr4: 235, chg2: 59, chg4: 59 });
  });

  it('has clean lower-case addresses, and examples of the right type', () => {
    for (const method of everyMethod) {
      assert.equal(parseAddress(method.address.toLowerCase()), method.address);
      if ('example' in method)
        assert.equal(normaliseValue(method, method.example), method.example, method.address);
    }
  });

  it('has no amendment or evidence that applies to nothing', () => {
    for (const [{ definition }, { methods }] of [
      [RACK, rack],
      [MCR4, mcr4],
      [CHG4, chg4],
    ]) {
      for (const pattern of [
        ...Object.keys(definition.amendments),
        ...Object.values(definition.evidence).flat(),
      ]) {
        assert.ok(
          [...methods.keys()].some((address) => covers(pattern, address)),
          pattern,
        );
      }
    }
  });

  it('lets a family depart from a shared table, and the longest pattern give the evidence', () => {
    assert.deepEqual(
      [rack, mcr4].map((each) => each.find('/device/name').maxLength),
      [8, 29],
    );
    assert.deepEqual(
      [rack, mcr4].map((each) => each.find('/rx1/rfpi').subscribable),
      [true, false],
    );
    const evidence = ['/rx1/mute_state', '/rx1/rfpi', '/rx1/mute_mode'].map(
      (address) => rack.find(address).evidence,
    );
    assert.deepEqual(evidence, ['guide', 'driver', 'summary']);
  });

  it('finds a method in any letter case, and only on a channel that exists', () => {
    assert.equal(mcr4.find('/RX3/Mute_State').address, '/rx3/mute_state');
    for (const address of ['/rx3/mute_state', '/rx1', 'constructor', '__proto__'])
      assert.equal(mcr2.find(address), undefined);
  });

  it('expands containers and wildcards, also after many other patterns', () => {
    for (let round = 0; round < 2; round++) {
      assert.deepEqual(addressesOf(mcr2.covered('/RX*/mute_state')), ['/rx1/mute_state', '/rx2/mute_state']);
      for (let index = 0; index < 300; index++) assert.deepEqual(mcr2.covered(`/none${index}`), []);
    }
    assert.equal(chg4.covered('/device/identity').length, 4);
    assert.equal(rack.covered('/').length, rack.methods.size);
  });

  it('ties transmitter methods to their own channel', () => {
    const { needsLink, answersAs } = mcr4.find('/mates/tx3/bat_state');
    assert.deepEqual([needsLink, answersAs], [3, ['/mates/tx3/bat_lifetime', '/mates/tx3/bat_gauge']]);
    for (const address of ['/mates/tx3/active', '/mates/tx3/acoustic', '/rx3/warnings', '/rx3/walktest']) {
      assert.equal(mcr4.find(address).needsLink, undefined);
    }
  });

  it('marks mute, link and bay occupancy as critical', () => {
    const critical = (catalogue) =>
      addressesOf(catalogue.methods.values()).filter((address) => catalogue.find(address).critical);
    assert.deepEqual(critical(rack), ['/rx1/mute_state', '/mates/active']);
    assert.deepEqual(critical(mcr2), [
      '/rx1/mute_state',
      '/rx2/mute_state',
      '/mates/tx1/active',
      '/mates/tx2/active',
    ]);
    assert.deepEqual(critical(chg4), ['/bays/active']);
  });

  it('knows where each channel has its link state and its identify method', () => {
    assert.deepEqual([rack.linkAddress(1), rack.identifyAddress(1)], ['/mates/active', '/rx1/identify']);
    assert.deepEqual(
      [mcr4.linkAddress(4), mcr4.identifyAddress(4)],
      ['/mates/tx4/active', '/rx4/identification/visual'],
    );
    for (const [catalogue, channel] of [
      [rack, 2],
      [mcr2, 3],
      [mcr4, 0],
      [mcr4, 1.5],
      [chg4, 1],
      [unknown, 1],
    ]) {
      assert.deepEqual(
        [catalogue.linkAddress(channel), catalogue.identifyAddress(channel)],
        [undefined, undefined],
      );
    }
  });

  it('reads link state as a list or a boolean', () => {
    for (const value of [true, ['tx1'], 'tx1']) assert.equal(rack.isLinked(value), true);
    for (const value of [false, [], [''], '']) assert.equal(rack.isLinked(value), false);
    for (const value of [undefined, null, 7, {}, ['what']]) assert.equal(rack.isLinked(value), undefined);
  });

  describe('of an unknown model', () => {
    it('lists nothing, but knows the methods on which the families agree', () => {
      assert.deepEqual([unknown.methods.size, unknown.covered('/')], [0, []]);
      assert.equal(unknown.find('/RX1/MUTE_STATE').type, 'boolean');
      assert.equal(unknown.find('/device/identity/product').type, 'string');
      assert.equal(unknown.find('/Device/Restart').address, '/device/restart');
    });

    it('claims nothing on which they differ', () => {
      assert.equal(unknown.find('/rx1/mute_mode'), undefined);
      assert.equal(unknown.find('/device/state'), undefined);
      assert.equal(unknown.find('/device/name').maxLength, undefined);
      assert.equal(unknown.find('/rx1/rfpi').subscribable, null);
    });
  });
});

describe('the model of a product', () => {
  const products = {
    rack: ['SLDW', 'sldw', ' SLDW\0', 'SLDW-3', 'SLDW EU', 'SLDW_US'],
    mcr2: ['SLDW2CH', 'SL MCR 2 DW'],
    mcr4: ['SLDW4CH', 'SLDW4CH-EU', 'SLDW 4CH', 'sldw-4ch', 'SLDW4CHUS'],
    chg2: ['CHG2N', 'CHG 2N'],
    chg4: ['CHG4N', 'CHG4N AES67'],
    unknown: ['', 'SLDW8CH', 'SLDW 8CH', 'SLDW-16CH', 'EWDX2CH', 'CHG70N', 'CHG24N', 'KH 120 II'],
  };
  for (const [model, names] of Object.entries(products)) {
    it(`is ${model} for ${JSON.stringify(names)}`, () => {
      for (const name of names) assert.equal(modelOf(name), model, name);
    });
  }
});

describe('disruptive and repeatable writes', () => {
  it('finds every disruptive method in any letter case, on any channel, and below it', () => {
    for (const address of addressesOf(everyMethod.filter(({ disruptive }) => disruptive))) {
      for (const spelling of [
        address,
        address.toUpperCase(),
        address.replace(/([rt]x)\d/, '$117'),
        `${address}/now`,
      ]) {
        assert.equal(isDisruptive(spelling), true, spelling);
      }
    }
  });

  it('covers restarts, resets, the network, pairing, power, updates and the session', () => {
    const names = `/device/restart /device/reset /device/factory_reset /device/restore /device/standby /rx1/pair
      /rx7/pair/enable /mates/tx2/power_down /device/network/ipv4/auto /audio/out2/network/ipv4/manual_ipaddr
      /device/update/enable /bays/update /osc/state/close /osc/state/subscribe`;
    for (const address of names.split(/\s+/)) assert.equal(isDisruptive(address), true, address);
  });

  it('leaves every other writable method, and addresses that nobody knows, free', () => {
    const harmless = everyMethod.filter(({ access, disruptive }) => access !== 'r' && !disruptive);
    assert.deepEqual([...addressesOf(harmless), '/device/resetting', '/own/thing'].filter(isDisruptive), []);
  });

  it('repeats settings, but no action, no write that reboots and nothing unknown', () => {
    const settings = [
      '/rx4/mute_state',
      '/RX1/Identify',
      '/bays/identify',
      '/rx1/walktest',
      '/device/network/mdns',
    ];
    const others = [
      '/device/restart',
      '/rx2/pair/enable',
      '/osc/state/close',
      '/device/network/interface_mapping',
      '/own',
    ];
    assert.deepEqual([...settings, ...others].filter(isRepeatable), settings);
  });
});
