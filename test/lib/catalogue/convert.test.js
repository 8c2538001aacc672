const assert = require('node:assert/strict');
const { inspect } = require('node:util');
const vm = require('node:vm');
const fc = require('fast-check');
const { catalogueFor } = require('../../../lib/catalogue');
const { convertValue } = require('../../../lib/catalogue/convert');
const { describeValue } = require('../../../lib/catalogue/describe');
const { normaliseValue } = require('../../../lib/catalogue/normalise');
const { KNOWN_MODELS } = require('../../../lib/catalogue/types');

const writable = KNOWN_MODELS.flatMap((model) => [...catalogueFor(model).methods.values()]).filter(
  ({ access, type }) => access !== 'r' && type !== 'unknown' && type !== 'object',
);

/** Declares what one method takes and refuses. */
function method(model, address, declare) {
  const convert = (input) => convertValue(catalogueFor(model).find(address), address, input);
  const show = (inputs) => inspect(inputs, { breakLength: Infinity, compact: true }).slice(2, -2);
  const takes = (inputs, expected) =>
    it(`takes ${show(inputs)} for ${inspect(expected)}`, () => {
      for (const input of inputs) assert.deepEqual(convert(input), expected, inspect(input));
    });
  const refuses = (inputs, message) =>
    it(`refuses ${show(inputs)}`, () => {
      for (const input of inputs)
        assert.throws(() => convert(input), { code: 'SSC_INVALID', address, message }, inspect(input));
    });
  describe(`${address} on ${model}`, () => declare({ takes, refuses, convert }));
}

describe('converting a value', () => {
  method('mcr4', '/rx1/mute_state', ({ takes, refuses }) => {
    takes([true, 1, 'true', 'ON', ' Yes ', '1\r\n', 'on\0', Buffer.from('TRUE\n')], true);
    takes([false, 0, 'false', 'Off', 'no', '0', Buffer.from('0')], false);
    refuses(['', 'maybe', 2, -1, 'constructor'], /neither true nor false/);
    refuses([null, undefined, NaN, {}, () => true, 1n], /Cannot write/);
    refuses([[true]], /single boolean/);
  });

  method('mcr4', '/audio/rx1/gain', ({ takes, refuses }) => {
    takes(
      [-6, '-6', ' -6\r\n', '\u22126', '\u20136 dB', '-6dB', '- 6 DB', '-6,0', '-6.0', Buffer.from('-6')],
      -6,
    );
    takes([6, '+6', '+6\u00a0dB', '06'], 6);
    takes(['-0', '0 dB'], 0);
    takes([999, '999'], 999);
    takes(['1,5'], 1.5);
    refuses(['', ' ', 'loud', '6 %', '0x10', '1,000', '1e999', 'dB', '6 6', true], /not a number in dB/);
    refuses([NaN, Infinity], /Cannot write/);
  });

  method('rack', '/audio/out1/gain_db', ({ takes, refuses }) => {
    takes([5, '5', '+6 dB', '6dB', '6.0 db'], 5);
    takes([6, '6', '+12 dB'], 6);
    takes(['-6 dB', '\u22126dB'], 3);
    takes(['0 dB', '-0 dB'], 4);
    takes([999], 999);
    refuses([-6, '-6'], /add the unit, as in "-6 dB"/);
    refuses(['+6'], /add the unit, as in "\+6 dB"/);
    refuses(['5 dB', '24 dB'], /Use -24 dB, .* \+12 dB/);
    refuses(['', 'loud', true], /not an option/);
  });

  method('rack', '/brightness', ({ takes, refuses }) => {
    takes(['75', '75 %', '75%'], 75);
    refuses(['6 dB'], /not a number in %/);
  });

  method('rack', '/mates/tx1/agc', ({ takes, refuses }) => {
    takes(['-12 dB', 'level3_12db', 3], 3);
    takes(['Automatic', 0], 0);
    refuses([-12], /add the unit/);
    refuses(['12 dB'], /no step/);
  });

  method('mcr4', '/mates/tx1/agc', ({ takes, refuses }) => {
    takes(['-12 dB', -12, 'level3_12db'], 'LEVEL3_12DB');
    takes(['0dB'], 'LEVEL1_0DB');
    refuses(['+12 dB', '-5 dB'], /no step/);
  });

  method('rack', '/rx1/mute_mode', ({ takes, refuses }) => {
    takes([2, '2', 'Push to talk', 'PUSH_TO_TALK', 'push-to-talk\n'], 2);
    takes([9], 9);
    refuses(['sometimes', '6 dB'], /not an option\. Use 0 \(deactivated\)/);
  });

  method('mcr2', '/audio/rx2/equalizer/preset', ({ takes, refuses }) => {
    takes(['MALE_SPEECH', 'male_speech', 'Male speech'], 'MALE_SPEECH');
    takes([' NEW_CURVE\n'], 'NEW_CURVE');
    refuses(['', '6 dB'], /not an option/);
  });

  method('rack', '/mates/tx1/auto_power_off', ({ takes }) => {
    takes([1, '1', '10 minutes', '10min', '10 min'], '1');
    takes([0, 'never', 'OFF'], '0');
  });

  method('mcr4', '/device/location', ({ takes }) => {
    takes([101, '101\r\n', Buffer.from('101')], '101');
    takes([true], 'true');
    takes([''], '');
    takes([Buffer.from('Hörsaal 1, [links]')], 'Hörsaal 1, [links]');
  });

  method('rack', '/device/language', ({ takes, refuses }) => {
    takes(['en_GB', ['en_GB'], ' ["en_GB"]\n', Buffer.from('en_GB')], ['en_GB']);
    refuses(['', [], '[]'], /empty/);
    refuses(['[en_GB]'], /not valid JSON/);
  });

  method('chg2', '/bays/identify', ({ takes, refuses }) => {
    takes([[true, null], ['ON', null], '[1,null]', 'on, null'], [true, null]);
    refuses([[true, 'perhaps'], 'null'], /neither true nor false/);
    refuses([[[true]]], /single boolean/);
    refuses([[true, undefined], [{}], '[{}]'], /Cannot write/);
  });

  method('rack', '/osc/state/subscribe', ({ takes, refuses }) => {
    takes([[{ a: null }], { a: null }, '[{"a":null}]', vm.runInNewContext('[{ a: null }]')], [{ a: null }]);
    refuses([true, [5]], /array of objects/);
    refuses(['[{"__proto__":{"polluted":1}}]'], /__proto__/);
  });

  method('unknown', '/own/thing', ({ takes, refuses, convert }) => {
    takes([' ON ', Buffer.from(' ON ')], ' ON ');
    takes([[1, [null, 'a']]], [1, [null, 'a']]);
    refuses([null, undefined, NaN, {}, [{}], new Date(0), Symbol('a')], /Cannot write/);

    it('gives a copy', () => {
      const input = [[1]];
      convert(input)[0].push(2);
      assert.deepEqual(input, [[1]]);
    });

    it('takes 4096 bytes of JSON and no more', () => {
      const fitting = ['a'.repeat(4092)];
      assert.deepEqual(convert(fitting), fitting);
      for (const input of [
        ['a'.repeat(4093)],
        'ö'.repeat(2048),
        Buffer.alloc(5000),
        new Array(2 ** 32 - 1),
      ]) {
        assert.throws(() => convert(input), /too large/);
      }
    });

    it('takes 16 levels and no more', () => {
      const nested = (depth) => JSON.parse(`${'['.repeat(depth)}${']'.repeat(depth)}`);
      assert.deepEqual(convert(nested(16)), nested(16));
      for (const depth of [17, 30_000]) assert.throws(() => convert(nested(depth)), /more than 16 deep/);
    });

    it('tells a circular value from one that uses an array twice', () => {
      const part = [1];
      assert.deepEqual(convert([part, part]), [[1], [1]]);
      part.push(part);
      assert.throws(() => convert(part), /circular/);
    });
  });

  it('reads back the text of every value of every writable method', () => {
    const plain = { boolean: [true, false], number: [-24, 0, 6, 1.5], string: ['Room 1'] };
    for (const each of writable) {
      const items = each.options?.map(({ value }) => value) ?? plain[each.type];
      const values = each.dimensions === 0 ? items : [[items[0]], [...items, null]];
      for (const value of values) {
        assert.deepEqual(convertValue(each, each.address, describeValue(each, value)), value, each.address);
      }
    }
  });

  it("turns anything into a settled value of the method's type, or a clear refusal", () => {
    const typed = fc.string({ unit: fc.constantFrom(...'-+ ,.016[]', 'dB', 'on', 'null'), maxLength: 4 });
    const input = fc.oneof(
      typed,
      fc.anything({ withBigInt: true, withTypedArray: true, withSparseArray: true, withNullPrototype: true }),
    );
    const property = fc.property(fc.constantFrom(...writable), input, (each, anything) => {
      let value;
      try {
        value = convertValue(each, each.address, anything);
      } catch (error) {
        assert.equal(error.code, 'SSC_INVALID');
        return;
      }
      assert.equal(Array.isArray(value), each.dimensions > 0);
      assert.equal(normaliseValue(each, value), value);
      assert.deepEqual(convertValue(each, each.address, value), value);
    });
    fc.assert(property, { seed: 45, numRuns: 3000 });
  });
});
