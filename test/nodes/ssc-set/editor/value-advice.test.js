const assert = require('node:assert/strict');
const { listMethods } = require('../../../../nodes/ssc-device/admin/method-list');
const { nearestAddress } = require('../../../../nodes/shared/editor/suggestions');
const { adviceOn, adviceOnToggle } = require('../../../../nodes/ssc-set/editor/value-advice');

describe("the editor's advice", () => {
  const [GAIN, RACK_GAIN, MUTE] = ['/audio/rx1/gain', '/audio/out1/gain_db', '/rx1/mute_state'];
  const on = (model, address, text) =>
    adviceOn(
      listMethods(model).find((method) => method.address === address),
      text,
    );

  it('names the range, or the nearest steps', () => {
    const range = ['set.range', { min: '-24 dB', max: '+12 dB' }];
    for (const text of ['99', '-25 dB', 'loud']) assert.deepEqual(on('mcr4', GAIN, text), range, text);
    assert.deepEqual(on('mcr4', GAIN, '-5'), ['set.step', { step: 6, below: '-6 dB', above: '0 dB' }]);
  });

  it('names the options, the type or the length', () => {
    for (const text of ['99', '-5', '-5 dB']) {
      assert.match(on('rack', RACK_GAIN, text)[1].options, /^0 \(-24 dB\), .* 6 \(\+12 dB\)$/);
    }
    assert.equal(on('mcr4', '/rx1/mute_mode', 'sometimes')[0], 'set.notOption');
    assert.equal(on('mcr4', MUTE, 'up')[0], 'set.notBoolean');
    assert.deepEqual(on('rack', '/device/group', 'Main_hall'), ['set.tooLong', { maxLength: 8 }]);
  });

  it('gives the rule for names where the guide has one', () => {
    for (const text of ['Lectern mic', '1st', 'Büro', 'Mic-']) {
      assert.deepEqual(on('mcr4', '/rx1/name', text), ['set.nameRule', { maxLength: 8 }], text);
    }
    assert.equal(on('mcr4', '/rx1/name', 'Mic_1-a'), undefined);
    assert.equal(on('rack', '/device/name', 'Hall 1'), undefined);
  });

  it('lets only an on/off setting be toggled', () => {
    const toggling = (address) =>
      adviceOnToggle(listMethods('mcr4').find((method) => method.address === address))?.[0];
    assert.deepEqual(
      { gain: toggling(GAIN), name: toggling('/rx1/name'), mute: toggling(MUTE) },
      { gain: 'set.stepInstead', name: 'set.noToggle', mute: undefined },
    );
  });

  it('has nothing against a value that suits', () => {
    for (const [model, address, ...texts] of [
      ['mcr4', GAIN, '-24', '+12 dB', '0', 'UP', 'down'],
      ['rack', RACK_GAIN, '6', '-6 dB', 'up'],
      ['rack', '/brightness', '37 %'],
      ['mcr4', MUTE, 'ON', '0', 'toggle'],
      ['mcr4', '/rx1/mute_mode', 'Push to talk'],
    ]) {
      for (const text of texts) assert.equal(on(model, address, text), undefined, `${address} ${text}`);
    }
  });

  it('names the nearest address for a word or a slip, and none for nonsense', () => {
    for (const [entry, use, expected] of [
      ['battery', 'read', '/mates/tx*/bat_gauge'],
      ['/battery', 'read', '/mates/tx*/bat_gauge'],
      ['/rx1/mute', 'write', MUTE],
      ['/rx2/mute_sate', 'write', '/rx2/mute_state'],
      ['/rx1/gain', 'write', GAIN],
      ['/qqq/zzz', 'read', undefined],
    ]) {
      assert.equal(nearestAddress(entry, listMethods('mcr4'), use), expected, entry);
    }
  });
});
