const assert = require('node:assert/strict');
const { catalogueFor } = require('../../../lib/catalogue');
const { describeValue } = require('../../../lib/catalogue/describe');
const { normaliseLimits, normaliseValue } = require('../../../lib/catalogue/normalise');

function table(run, rows) {
  for (const [model, address, value, expected] of rows) {
    it(`gives ${JSON.stringify(expected)} for ${JSON.stringify(value)} at ${address} on ${model}`, () => {
      assert.deepEqual(run(catalogueFor(model).find(address), value), expected);
    });
  }
}

describe('a value from a device', () => {
  table(normaliseValue, [
    ['mcr4', '/audio/rx1/gain', '-6', -6],
    ['mcr4', '/audio/rx1/gain', '', undefined],
    ['mcr4', '/audio/rx1/gain', [6], undefined],
    ['mcr4', '/rx1/mute_state', 'false', false],
    ['mcr4', '/rx1/mute_state', 1, true],
    ['mcr4', '/rx1/mute_state', 'banana', undefined],
    ['mcr4', '/rx1/mute_state', null, undefined],
    ['mcr4', '/osc/ping', null, null],
    ['mcr4', '/rx1/name', 5, undefined],
    ['mcr4', '/rx1/name', {}, undefined],
    ['mcr4', '/rx1/name', ['a'], undefined],
    ['mcr4', '/rx1/warnings', '', ''],
    ['mcr4', '/device/warnings', ['NONE'], ['NONE']],
    ['mcr4', '/device/network/ipv6/ipaddr', [['::1']], [['::1']]],
    ['rack', '/device/network/ipv6/ipaddr', ['::1'], ['::1']],
    ['rack', '/mates/tx1/auto_power_off', 2, '2'],
    ['rack', '/mates/active', true, ['tx1']],
    ['rack', '/mates/active', false, []],
    ['chg2', '/bays/bat_gauge', ['50', 7], [50, 7]],
    ['chg2', '/bays/bat_gauge', [50, 'full'], undefined],
    ['chg2', '/bays/active', true, undefined],
    ['chg2', '/bays/serial', [['a'], ['b']], undefined],
    ['chg2', '/bays/identify', [1, null], [true, null]],
    [
      'chg2',
      '/bays/state',
      [
        ['2', 0],
        [4, 0],
      ],
      [
        [2, 0],
        [4, 0],
      ],
    ],
    ['chg2', '/bays/state', [0, 0], undefined],
    ['chg2', '/bays/linkdate', [1, 'a'], [1, 'a']],
    ['unknown', '/own/thing', { a: 1 }, { a: 1 }],
  ]);

  it('leaves the array that it was given as it is', () => {
    const gauges = ['50'];
    normaliseValue(catalogueFor('chg2').find('/bays/bat_gauge'), gauges);
    assert.deepEqual(gauges, ['50']);
  });

  it('unwraps limits and unquotes their numbers, but not their options', () => {
    const limits = { type: 'Number', min: '-24', max: 12, inc: '0.5', option: ['1'] };
    assert.deepEqual(normaliseLimits([limits]), { ...limits, min: -24, inc: 0.5 });
    assert.deepEqual(normaliseLimits([{ min: '' }]), { min: '' });
    assert.deepEqual(normaliseLimits([404]), [404]);
  });
});

describe('a value for people', () => {
  table(describeValue, [
    ['rack', '/audio/out1/gain_db', 5, '+6 dB'],
    ['rack', '/audio/out1/gain_db', 9, '9'],
    ['mcr4', '/audio/rx1/gain', 6, '+6 dB'],
    ['mcr4', '/audio/rx1/gain', 0, '0 dB'],
    ['mcr4', '/audio/rx1/gain', -6, '-6 dB'],
    ['mcr4', '/mates/tx1/bat_gauge', 67, '67 %'],
    ['mcr4', '/mates/tx1/device_type', 'TABLE-STAND', 'table-stand'],
    ['rack', '/mates/tx1/device_type', 0, 'handheld'],
    ['rack', '/rx1/mute_state', false, 'false'],
    ['chg2', '/bays/device_type', [0, 2], 'empty, bodypack'],
    ['chg2', '/bays/bat_gauge', [0, 50], '0 %, 50 %'],
    [
      'chg2',
      '/bays/state',
      [
        [0, 2],
        [0, 1],
      ],
      'normal, error, 0, 1',
    ],
    ['unknown', '/own/thing', [{ a: 1 }, null], '{"a":1}, null'],
  ]);
});
