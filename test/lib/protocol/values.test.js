const assert = require('node:assert/strict');
const { asSscError, invalid, printable, quote } = require('../../../lib/protocol/errors');
const { explainStatus, isRefusal } = require('../../../lib/protocol/status');
const { flattenAll, toTree } = require('../../../lib/protocol/tree');
const { fulfils, sameValue } = require('../../../lib/protocol/value');

describe('trees and values', () => {
  it('pollutes nothing when it nests __proto__ or constructor', () => {
    const tree = toTree([
      ['/__proto__/polluted', 1],
      ['/a/__proto__', { polluted: 1 }],
      ['/constructor/prototype/polluted', 1],
    ]);
    assert.equal(JSON.stringify(tree), '{"constructor":{"prototype":{"polluted":1}}}');
    assert.equal({}.polluted, undefined);
  });

  it('reads a schema alike, whether it is one tree or several', () => {
    const leaves = new Map([
      ['/a/b', {}],
      ['/a/c', null],
    ]);
    assert.deepEqual(flattenAll([{ a: { b: {}, c: null } }]), leaves);
    assert.deepEqual(flattenAll([{ a: { b: {} } }, { a: { c: null } }, 5]), leaves);
  });

  it('compares arrays by their elements, and types strictly', () => {
    assert.equal(sameValue([[1], ['a']], [[1], ['a']]), true);
    assert.equal(sameValue([1], [1, 2]), false);
    assert.equal(sameValue(1, '1'), false);
  });

  it('lets a null element in a write stand for any value', () => {
    assert.equal(fulfils([true, false], [true, null]), true);
    assert.equal(fulfils([false, false], [true, null]), false);
  });
});

describe('statuses and error texts', () => {
  it('takes success and the end of a subscription for no refusal, and unlisted codes by their class', () => {
    const codes = [100, 200, 202, 210, 307, 310, 404, 499, 503];
    assert.deepEqual(
      codes.filter((code) => isRefusal({ code })),
      [210, 307, 404, 499, 503],
    );
  });

  it('names a code and says what to do', () => {
    assert.match(
      explainStatus({ code: 406, detail: 'too high' }),
      /^406 Not Acceptable \(too high\)\. Check/,
    );
    assert.match(explainStatus({ code: 499 }), /^499 .*unlisted/);
  });

  it('makes outside text short and printable', () => {
    assert.equal(printable('a\r\n\u202eö'), 'a\\u000d\\u000a\\u202eö');
    assert.equal(printable('abcdef', 3), 'abc…');
  });

  it('names an object without looking inside it', () => {
    assert.deepEqual([Object.create(null), [1], Buffer.alloc(1), NaN].map(quote), [
      'an object',
      'an array',
      'a buffer',
      'NaN',
    ]);
  });

  it('keeps our own errors and gives others a code', () => {
    const ours = invalid('Bad');
    assert.equal(asSscError(ours), ours);
    assert.equal(asSscError(new TypeError('Bad')).code, 'SSC_INVALID');
  });
});
