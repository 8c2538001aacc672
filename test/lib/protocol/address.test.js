const assert = require('node:assert/strict');
const {
  covers,
  isWithin,
  MAX_ADDRESSES,
  parseAddress,
  parseAddresses,
} = require('../../../lib/protocol/address');

const refusal = (message) => ({ code: 'SSC_INVALID', message });

describe('addresses', () => {
  for (const typed of [
    '/rx1/name',
    'rx1/name',
    '/rx1/name/',
    ' /rx1/name\t',
    'rx1.name',
    '/ rx1 / name',
    '//rx1//name',
    '\u00a0rx1/name\r\n',
  ]) {
    it(`reads ${JSON.stringify(typed)}`, () => assert.equal(parseAddress(typed), '/rx1/name'));
  }

  it('keeps the root, wildcards and letter case', () => {
    assert.deepEqual([' / ', 'rx*.name', '/RX1/Name'].map(parseAddress), ['/', '/rx*/name', '/RX1/Name']);
  });

  for (const typed of [
    '',
    '...',
    '/mute state',
    '/a"b',
    '/#',
    '/rx?',
    '/rx[12]',
    '/{a}',
    '/a:b',
    '/größe',
    '/a\0',
    '/__proto__/x',
    '/a'.repeat(17),
  ]) {
    it(`refuses ${JSON.stringify(typed)}`, () => {
      assert.throws(() => parseAddress(typed), refusal(/is not an address/));
    });
  }

  it('refuses a very long one without repeating it', () => {
    assert.throws(() => parseAddress('a'.repeat(65_000)), refusal(/^.{0,100}over 256 characters/));
  });

  it('splits at commas and line breaks, takes arrays, and drops repeats', () => {
    assert.deepEqual(parseAddresses('a, b\r\nc\n\n/a,'), ['/a', '/b', '/c']);
    assert.deepEqual(parseAddresses(['a,b', 'c']), ['/a', '/b', '/c']);
  });

  it('fills in {channel} from a number or text', () => {
    for (const channel of [2, '2', ' 02\n']) {
      assert.deepEqual(parseAddresses('/rx{channel}/name,/mates/tx{ Channel }', channel), [
        '/rx2/name',
        '/mates/tx2',
      ]);
    }
  });

  it('refuses a channel that is no channel number', () => {
    for (const channel of [undefined, null, '', 0, -1, 1.5, '*', '1/pair', [1], true]) {
      assert.throws(() => parseAddresses('/rx{channel}/name', channel), refusal(/msg\.channel/));
    }
  });

  it('says so when there is none, or it is no text', () => {
    for (const none of [undefined, null, '', ' ,\n', []])
      assert.throws(() => parseAddresses(none), refusal(/No address/));
    for (const wrong of [5, {}, [null], [['a']]])
      assert.throws(() => parseAddresses(wrong), refusal(/must be text/));
  });

  it('takes up to the limit and no more', () => {
    const many = Array.from({ length: MAX_ADDRESSES }, (_, index) => `/a${index}`);
    assert.equal(parseAddresses(many).length, MAX_ADDRESSES);
    assert.throws(() => parseAddresses([...many, '/b']), refusal(/Too many/));
    assert.throws(() => parseAddresses(`${many},/b`), refusal(/Too many/));
  });

  it('tells a child from a name that merely starts alike', () => {
    assert.deepEqual(
      ['/', '/rx1', '/rx1/pair', '/rx', '/rx1/pair/enable'].map((parent) => isWithin('/rx1/pair', parent)),
      [true, true, true, false, false],
    );
  });

  it('lets a wildcard stand for part of one name only', () => {
    const address = '/mates/tx1/bat_gauge';
    for (const pattern of ['/', '/mates', '/MATES/TX*', '/*/*/bat_*', '/mates/tx1*/*a*a*e', address]) {
      assert.equal(covers(pattern, address), true, pattern);
    }
    for (const pattern of ['/mate', '/*/bat_gauge', '/mates*gauge', '/mates/tx1*1', `${address}/*`]) {
      assert.equal(covers(pattern, address), false, pattern);
    }
  });
});
