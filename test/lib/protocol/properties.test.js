const assert = require('node:assert/strict');
const fc = require('fast-check');
const { isLegalName, isWithin, parseAddress } = require('../../../lib/protocol/address');
const { decode } = require('../../../lib/protocol/decode');
const { encodeRequest } = require('../../../lib/protocol/encode');
const { parseLeniently } = require('../../../lib/protocol/lenient-json');
const { flatten, toTree } = require('../../../lib/protocol/tree');

const holds = (...parts) => fc.assert(fc.property(...parts), { seed: 45, numRuns: 500 });
const viaJson = (value) => JSON.parse(JSON.stringify(value));

const name = fc.oneof(
  { weight: 3, arbitrary: fc.constantFrom('rx1', 'mates', 'error', 'constructor', 'toString', '0') },
  fc.string({ minLength: 1 }).filter((text) => isLegalName(text) && !text.includes('.')),
);
const address = fc.array(name, { minLength: 1, maxLength: 5 }).map((names) => `/${names.join('/')}`);
const scalar = fc.oneof(
  fc.boolean(),
  fc.constant(null),
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.string(),
  fc.string({ unit: 'binary' }),
);
const value = fc.oneof(scalar, fc.array(scalar), fc.array(fc.array(scalar), { maxLength: 2 })).map(viaJson);
/** Values at addresses of which none contains another. */
const leaves = fc
  .array(fc.tuple(address, value), { minLength: 1 })
  .map((all) =>
    all.filter(([one], index) =>
      all.slice(0, index).every(([other]) => !isWithin(one, other) && !isWithin(other, one)),
    ),
  );

function assertWellFormed({ values, statuses, readable }) {
  assert.ok([...values.keys()].every((key) => key.startsWith('/')));
  assert.ok(statuses.every(({ code }) => Number.isInteger(code) && code >= 100 && code <= 999));
  assert.ok(readable || values.size === 0);
  assert.deepEqual(Object.keys(Object.prototype), []);
}

describe('protocol properties', () => {
  it('decodes any bytes', () => {
    holds(fc.uint8Array({ maxLength: 2000, size: 'max' }), (bytes) =>
      assertWellFormed(decode(Buffer.from(bytes))),
    );
  });

  it('decodes any run of JSON tokens', () => {
    const token = fc.constantFrom(
      ...'{}[]:,"\\\0',
      '{"osc":',
      '{"error":',
      '"xid":',
      '"__proto__":',
      '404',
      'null',
    );
    holds(fc.array(token, { maxLength: 30, size: 'max' }), (tokens) =>
      assertWellFormed(decode(Buffer.from(tokens.join('')))),
    );
  });

  it('decodes a valid message with bytes changed, added or dropped', () => {
    const edit = fc.tuple(fc.nat(), fc.nat(2), fc.uint8Array({ maxLength: 2 }));
    holds(leaves, fc.array(edit, { minLength: 1, maxLength: 3 }), (values, edits) => {
      const bytes = [...Buffer.from(encodeRequest([...values, ['/osc/error', [{ a: [404] }]]], 1))];
      for (const [at, dropped, added] of edits) bytes.splice(at % bytes.length, dropped, ...added);
      assertWellFormed(decode(Buffer.from(bytes)));
    });
  });

  it('takes no value from a message that is cut off', () => {
    holds(leaves, fc.nat(), (values, at) => {
      const bytes = Buffer.from(encodeRequest(values));
      assert.equal(decode(bytes.subarray(0, at % bytes.length)).values.size, 0);
    });
  });

  it('decodes what it encoded, with any ending', () => {
    holds(leaves, fc.nat(), fc.constantFrom('', '\0', '\r\n'), (values, xid, ending) => {
      const message = decode(Buffer.from(encodeRequest(values, xid) + ending));
      assert.deepEqual([message.xid, message.values], [xid, new Map(values)]);
    });
  });

  it('decodes the same when each value repeats its whole path', () => {
    holds(leaves, (values) => {
      const members = values.map((leaf) => encodeRequest([leaf]).slice(1, -1));
      assert.deepEqual(decode(Buffer.from(`{${members.join(',')}}`)).values, new Map(values));
    });
  });

  it('parses valid JSON as JSON.parse does, however it is indented', () => {
    holds(leaves, fc.nat(4), (values, indent) => {
      const text = JSON.stringify(toTree(values), null, indent);
      assert.deepEqual(parseLeniently(text), JSON.parse(text));
    });
  });

  it('gets the same leaves back from a tree', () => {
    holds(leaves, (values) => assert.deepEqual(flatten(toTree(values)), new Map(values)));
  });

  it('reads an address back, however it is typed', () => {
    const edge = fc.constantFrom('', '/', ' ', ' / ');
    holds(address, edge, fc.constantFrom('/', '.', ' / '), edge, (clean, before, separator, after) => {
      assert.equal(parseAddress(before + clean.slice(1).replaceAll('/', separator) + after), clean);
    });
  });

  it('turns any text into a stable address or a clear refusal', () => {
    holds(fc.string(), (text) => {
      let parsed;
      try {
        parsed = parseAddress(text);
      } catch (error) {
        assert.equal(error.code, 'SSC_INVALID');
        return;
      }
      assert.equal(parseAddress(parsed), parsed);
    });
  });
});
