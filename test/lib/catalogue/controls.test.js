const assert = require('node:assert/strict');
const { catalogueFor, controlAt } = require('../../../lib/catalogue');
const { CONTROL_NAMES } = require('../../../lib/catalogue/controls');
const { convertValue } = require('../../../lib/catalogue/convert');
const { KNOWN_MODELS } = require('../../../lib/catalogue/types');

const [rack, mcr2, mcr4, chg2, chg4] = KNOWN_MODELS.map(catalogueFor);
const unknown = catalogueFor('unknown');

describe('controls', () => {
  // The rack's address, then that of an MCR's channel 3.
  const OF_CHANNELS = {
    mute: ['/rx1/mute_state', '/rx3/mute_state'],
    gain: ['/audio/out1/gain_db', '/audio/rx3/gain'],
    'low-cut': ['/audio/low_cut', '/audio/rx3/low_cut'],
    equalizer: ['/audio/equalizer/preset', '/audio/rx3/equalizer/preset'],
    sensitivity: ['/mates/tx1/agc', '/mates/tx3/agc'],
    'mute-mode': ['/rx1/mute_mode', '/rx3/mute_mode'],
    'power-lock': ['/mates/tx1/power_lock', '/mates/tx3/power_lock'],
    'pairing-lock': ['/mates/tx1/pairing_lock', '/mates/tx3/pairing_button_lock'],
    'auto-power-off': ['/mates/tx1/auto_power_off', '/mates/tx3/auto_power_off'],
    led: ['/mates/tx1/led_active', '/mates/tx3/led_active'],
    linked: ['/mates/active', '/mates/tx3/active'],
    battery: ['/mates/tx1/bat_gauge', '/mates/tx3/bat_gauge'],
    'minutes-left': ['/mates/tx1/bat_lifetime', '/mates/tx3/bat_lifetime'],
    rf: ['/rx1/rf_quality', '/rx3/rf_quality'],
    level: ['/audio/out1/level_db', '/m/rx3/level'],
  };
  const OF_DEVICES = {
    location: { rack: '/device/location', mcr2: '/device/location', chg4: '/device/location' },
    identify: { rack: '/rx1/identify', mcr2: '/device/identification/visual', chg4: '/bays/identify' },
    standby: { rack: undefined, mcr2: '/device/standby', chg4: undefined },
  };

  it('are all in the tables of this test', () => {
    assert.deepEqual(CONTROL_NAMES, [...Object.keys(OF_CHANNELS), ...Object.keys(OF_DEVICES)]);
  });

  for (const [name, [onRack, onMcr]] of Object.entries(OF_CHANNELS)) {
    it(`finds ${name} on the channels that a model has, and by its address`, () => {
      assert.deepEqual(
        { rack: rack.control(name, 1).address, mcr: mcr4.control(name, 3).address },
        { rack: onRack, mcr: onMcr },
      );
      assert.deepEqual(controlAt(onRack), { name, channel: 1 });
      assert.deepEqual(controlAt(onMcr.toUpperCase()), { name, channel: 3 });
      assert.equal(mcr4.control(name, 3), mcr4.control(name, 3));
      for (const [catalogue, channel] of [
        [rack, 2],
        [mcr2, 3],
        [mcr4, 0],
        [mcr4, 1.5],
        [mcr4],
        [chg4, 1],
        [unknown, 1],
      ]) {
        assert.equal(catalogue.control(name, channel), undefined, `${catalogue.model}, channel ${channel}`);
      }
    });
  }

  for (const [name, addresses] of Object.entries(OF_DEVICES)) {
    it(`finds ${name} on the device, and on no channel`, () => {
      for (const [model, address] of Object.entries(addresses)) {
        assert.equal(catalogueFor(model).control(name)?.address, address, model);
        assert.equal(catalogueFor(model).control(name, 1), undefined, model);
        if (address) assert.deepEqual(controlAt(address), { name, channel: null });
      }
    });
  }

  it('finds a mute on a channel that no known model has, and nothing at other addresses', () => {
    assert.deepEqual(controlAt('/RX12/Mute_State'), { name: 'mute', channel: 12 });
    for (const address of [
      '/rx1',
      '/rx1/name',
      '/rx*/mute_state',
      '/rx{n}/mute_state',
      '/x/rx1/mute_state',
      '',
    ]) {
      assert.equal(controlAt(address), undefined, address);
    }
  });

  // The control, its neutral value, the rack's value, the MCR's value, and other spellings.
  for (const [name, value, onRack, onMcr, ...spellings] of [
    ['mute', true, true, true, 'on', 1],
    ['low-cut', false, false, false, 'Off\r\n'],
    ['gain', -24, 0, -24, '-24 dB', '\u221224'],
    ['gain', 0, 4, 0, '0dB'],
    ['gain', 6, 5, 6, '+6', Buffer.from('6\n')],
    ['equalizer', 'off', 0, 'OFF'],
    ['equalizer', 'female speech', 1, 'FEMALE_SPEECH', 'FEMALE_SPEECH', 'Female-Speech'],
    ['sensitivity', 'automatic', 0, 'AUTOMATIC'],
    ['sensitivity', 0, 1, 'LEVEL1_0DB'],
    ['sensitivity', -30, 6, 'LEVEL6_30DB', '-30 dB', 'LEVEL6_30DB'],
    ['mute-mode', 'deactivated', 0, 'OFF', 'off'],
    ['mute-mode', 'push to talk', 2, 'PUSH_TO_TALK'],
    ['auto-power-off', 'never', '0', 'OFF', 'off', 0],
    ['auto-power-off', 20, '2', '20MIN', '20 min', '20 minutes', '20MIN'],
  ]) {
    it(`reads and writes ${name} ${value} alike on both families`, () => {
      for (const [catalogue, raw] of [
        [rack, onRack],
        [mcr4, onMcr],
      ]) {
        const control = catalogue.control(name, 1);
        assert.equal(control.decode(raw), value);
        for (const input of [value, ...spellings]) assert.equal(control.encode(input), raw, String(input));
        assert.equal(convertValue(control.method, control.address, raw), raw, 'a write changes the value');
      }
    });
  }

  for (const [catalogue, name, raw, value] of [
    [rack, 'mute', 'true', true],
    [rack, 'mute', 'maybe', null],
    [rack, 'mute', undefined, null],
    [rack, 'gain', 7, null],
    [rack, 'gain', '5', 6],
    [mcr4, 'gain', -3, -3],
    [mcr4, 'equalizer', 'JAZZ', null],
    [rack, 'auto-power-off', 1, 10],
    [rack, 'linked', ['tx1'], true],
    [rack, 'linked', [], false],
    [rack, 'linked', [''], false],
    [mcr4, 'linked', false, false],
    [mcr4, 'linked', null, null],
    [mcr4, 'battery', 0, 0],
    [mcr4, 'battery', 255, null],
    [mcr4, 'rf', '50', 50],
    [mcr4, 'minutes-left', 36240, 604],
    [mcr4, 'minutes-left', 0, null],
    [mcr4, 'level', -42, -42],
  ]) {
    it(`reads ${JSON.stringify(raw)} as ${name} ${value} on ${catalogue.model}`, () => {
      assert.equal(catalogue.control(name, 1).decode(raw), value);
    });
  }

  for (const [name, input, message] of [
    ['gain', 5, /5 is not an option\. Use -24 dB, .*\+12 dB/],
    ['gain', 18, /not an option/],
    ['gain', '6 %', /not an option/],
    ['gain', [6], /not an option/],
    ['gain', null, /Cannot write null/],
    ['equalizer', 1, /Use off, female speech/],
    ['equalizer', '', /not an option/],
    ['sensitivity', 6, /not an option/],
    ['auto-power-off', 1, /Use never, 10 minutes/],
    ['mute', 'perhaps', /neither true nor false/],
    ['battery', 50, /can only be read/],
    ['linked', true, /can only be read/],
  ]) {
    it(`refuses ${JSON.stringify(input)} for ${name} on both families`, () => {
      for (const catalogue of [rack, mcr4]) {
        assert.throws(() => catalogue.control(name, 1).encode(input), { code: 'SSC_INVALID', message });
      }
    });
  }

  it('identifies a charger by all of its bays', () => {
    const identify = chg2.control('identify');
    assert.deepEqual(identify.encode('on'), [true, true]);
    assert.equal(identify.decode([false, true]), true);
    assert.equal(identify.decode([false, false]), false);
  });
});

describe('what a catalogue knows for a site', () => {
  const both = ['/device/location', '/device/group'];
  for (const [catalogue, expected] of [
    [rack, { kind: 'receiver', room: both, rfpi: '/rx1/rfpi', bayRfpis: undefined }],
    [mcr2, { kind: 'receiver', room: ['/device/location'], rfpi: '/rx1/rfpi', bayRfpis: undefined }],
    [chg4, { kind: 'charger', room: both, rfpi: undefined, bayRfpis: '/bays/last_paired_rfpi' }],
    [unknown, { kind: null, room: both, rfpi: undefined, bayRfpis: undefined }],
  ]) {
    it(`gives the kind and the addresses of ${catalogue.model}`, () => {
      const { kind, roomAddresses: room, bayRfpisAddress: bayRfpis } = catalogue;
      assert.deepEqual({ kind, room, rfpi: catalogue.rfpiAddress(1), bayRfpis }, expected);
    });
  }
});
