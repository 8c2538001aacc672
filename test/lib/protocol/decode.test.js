const assert = require('node:assert/strict');
const { decode } = require('../../../lib/protocol/decode');
const { DecodeCache } = require('../../../lib/protocol/decode-cache');

const decodeText = (text) => decode(Buffer.from(text));
const valuesOf = (text) => Object.fromEntries(decodeText(text).values);
const statusesOf = (text) => decodeText(text).statuses;

describe('decoding a datagram', () => {
  it('lists the leaves by address and takes the xid out', () => {
    assert.deepEqual(decodeText('{"rx2":{"name":"Lectern","mates":["mates/tx2"]},"osc":{"xid":7}}'), {
      xid: 7,
      values: new Map([
        ['/rx2/name', 'Lectern'],
        ['/rx2/mates', ['mates/tx2']],
      ]),
      statuses: [],
      readable: true,
    });
  });

  it('keeps an xid of 0 and a text xid', () => {
    assert.equal(decodeText('{"osc":{"xid":0}}').xid, 0);
    assert.equal(decodeText('{"osc":{"xid":"a"}}').xid, 'a');
  });

  it('never gives the same array twice, since a flow may change it', () => {
    const [first, second] = [1, 2].map(() => valuesOf('{"bays":{"active":[true]}}')['/bays/active']);
    assert.notEqual(first, second);
  });

  describe('with repeated keys', () => {
    it('loses neither the xid nor the acknowledgement', () => {
      const message = decodeText('{"osc":{"xid":3},"osc":{"state":{"subscribe":[{"a":null}]}}}');
      assert.equal(message.xid, 3);
      assert.deepEqual([...message.values], [['/osc/state/subscribe', [{ a: null }]]]);
    });

    it('merges them at any depth', () => {
      assert.deepEqual(valuesOf('{"m":{"t":{"a":1},"t":{"b":2}},"m":{"t":{"c":3}}}'), {
        '/m/t/a': 1,
        '/m/t/b': 2,
        '/m/t/c': 3,
      });
    });

    it('merges them inside an array', () => {
      assert.deepEqual(statusesOf('{"osc":{"error":[{"rx3":{"a":[310]},"rx3":{"b":[310]}}]}}'), [
        { address: '/rx3/a', code: 310 },
        { address: '/rx3/b', code: 310 },
      ]);
    });

    it('keeps both of two error lists', () => {
      const statuses = statusesOf('{"osc":{"error":[{"a":[404]}]},"osc":{"error":[{"b":[406]}]}}');
      assert.deepEqual(
        statuses.map(({ code }) => code),
        [404, 406],
      );
    });

    it('takes the later of two values for one method', () => {
      assert.deepEqual(valuesOf('{"a":[1],"a":[2]}'), { '/a': [2] });
    });

    it('sees one that is spelled with an escape, or beside text with colons', () => {
      assert.deepEqual(valuesOf('{"a":{"x":1},"\\u0061":{"y":2}}'), { '/a/x': 1, '/a/y': 2 });
      assert.deepEqual(valuesOf('{"a":{"x":"0:1"},"a":{"y":"\\u003a"}}'), { '/a/x': '0:1', '/a/y': ':' });
    });
  });

  for (const ending of ['\0', '\r', '\n', '\r\n', '\r\n\0', '\0\0\0']) {
    it(`ignores the ending ${JSON.stringify(ending)}`, () => {
      assert.deepEqual(valuesOf(`{"a":true}${ending}`), { '/a': true });
      assert.deepEqual(valuesOf(`{"a":{"b":1},"a":{"c":2}}${ending}`), { '/a/b': 1, '/a/c': 2 });
    });
  }

  it('reads pretty printing', () => {
    assert.deepEqual(valuesOf('{\r\n\t"a" : {\r\n\t\t"b" : [ 1 , 2 ]\r\n\t}\r\n}'), { '/a/b': [1, 2] });
  });

  it('reads several messages in one datagram', () => {
    assert.deepEqual(valuesOf('{"a":1}\0{"b":2}\r\n{"c":3}'), { '/a': 1, '/b': 2, '/c': 3 });
  });

  it('reads UTF-8, and Latin-1 where the bytes are not UTF-8', () => {
    for (const encoding of ['utf8', 'latin1']) {
      assert.equal(decode(Buffer.from('{"name":"Hörsaal"}\0', encoding)).values.get('/name'), 'Hörsaal');
    }
    assert.deepEqual(valuesOf('{"name":"ö\uFFFD"}'), { '/name': 'ö\uFFFD' });
  });

  describe('with errors', () => {
    it('gives the address, the code and the explanation', () => {
      assert.deepEqual(
        statusesOf('{"osc":{"error":[{"a":{"b":[406,{"desc":"No","reason":"too high"}]}}]}}'),
        [{ address: '/a/b', code: 406, detail: 'No: too high' }],
      );
    });

    it('reads doubled braces', () => {
      const message = decodeText('{"osc":{"xid":5,"error":[{{"rx9":[404]}}]}}');
      assert.deepEqual([message.xid, message.readable], [5, true]);
      assert.deepEqual(message.statuses, [{ address: '/rx9', code: 404 }]);
    });

    it('reads an object where a key belongs, and the value beside it', () => {
      const message = decodeText('{"rx1":{"name":"A"},{"osc":{"error":[{"rx1":{"name":[310]}}]}}}');
      assert.equal(message.values.get('/rx1/name'), 'A');
      assert.deepEqual(message.statuses, [{ address: '/rx1/name', code: 310 }]);
    });

    for (const error of ['[[400]]', '[400]', '400']) {
      it(`reads ${error}, which names no address`, () => {
        assert.deepEqual(statusesOf(`{"osc":{"error":${error}}}`), [{ address: '', code: 400 }]);
      });
    }

    it('reads the failed addresses of a partial success, with bare codes', () => {
      const statuses = statusesOf(
        '{"osc":{"error":[{"osc":{"state":{"subscribe":[210,{"failed_addresses":[{"a":404,"b":[403]}]}]}}}]}}',
      );
      assert.deepEqual(
        statuses.map(({ address, code }) => `${address} ${code}`),
        ['/osc/state/subscribe 210', '/a 404', '/b 403'],
      );
    });

    it('salvages the code and xid from an error that is broken in another way', () => {
      const { xid, statuses, readable } = decodeText('{"osc":{"xid":12,"error":[{"a":[406,{desc:oops');
      assert.deepEqual([xid, statuses[0].code, statuses.length, readable], [12, 406, 1, false]);
    });

    it('keeps control characters out of the explanation', () => {
      const [{ detail }] = statusesOf('{"osc":{"error":[[400,{"desc":"a\\n\\u001b[2J"}]]}}');
      assert.equal(detail, 'a\\u000a\\u001b[2J');
    });

    it('finds no status in what is no code', () => {
      assert.deepEqual(statusesOf('{"osc":{"error":["404",null,true,{"a":[4.5]},[7],[]]}}'), []);
    });
  });

  describe('with bad input', () => {
    const deep = (open, close) => `{"a":${open.repeat(30_000)}1${close.repeat(30_000)}}`;
    const unreadable = {
      'an empty datagram': '',
      'only a terminator': '\0',
      'plain text': 'hello',
      'a bare value': '5',
      'a bare null': 'null',
      'an array': '[{"a":1}]',
      'a cut-off value': '{"a":{"b":tr',
      'a cut-off object': '{"a":{"b":1}',
      'a number beyond any range': '{"a":1e999}',
      '30,000 nested arrays': deep('[', ']'),
      '30,000 nested objects': deep('{"a":', '}'),
      '30,000 doubled braces': deep('{', '}'),
      '64 kB of opening brackets': '['.repeat(65_000),
    };
    for (const [name, text] of Object.entries(unreadable)) {
      it(`finds nothing in ${name}`, () => {
        assert.deepEqual(decodeText(text), {
          xid: undefined,
          values: new Map(),
          statuses: [],
          readable: false,
        });
      });
    }

    it('reads 64 kB of text, of repeated keys and of repeated errors', () => {
      assert.equal(valuesOf(`{"a":"${':'.repeat(65_000)}"}`)['/a'].length, 65_000);
      const members = Array.from({ length: 4000 }, (_, index) => `"a":{"k${index}":1}`);
      assert.equal(decodeText(`{${members.join(',')}}`).values.size, 4000);
      assert.equal(
        statusesOf(`{"osc":{"error":[],"error":[${Array(10_000).fill('[404]')}]}}`).length,
        10_000,
      );
    });

    for (const [path, extra] of [
      ['fast', ''],
      ['merging', ',"b":1'],
    ]) {
      it(`pollutes nothing through __proto__ or constructor on the ${path} path`, () => {
        const hostile = '"__proto__":{"polluted":1},"constructor":{"prototype":{"polluted":1}}';
        assert.deepEqual(valuesOf(`{${hostile},"a":[{"__proto__":{"polluted":1}}],"b":1${extra}}`), {
          '/constructor/prototype/polluted': 1,
          '/a': [{}],
          '/b': 1,
        });
        assert.equal({}.polluted, undefined);
      });
    }
  });
});

describe('a cache of decoded datagrams', () => {
  const cache = new DecodeCache(4);
  const texts = [
    '{"osc":{"xid":2},"rx1":{"mute_state":true}}',
    '{"osc":{"xid":40},"rx1":{"mute_state":true}}',
    '{"osc":{"xid":40},"rx1":{"mute_state":false}}',
    '{"rx1":{"mute_state":true}}',
    '{"rx1":{"xid":7}}',
    '{"rx1":{"xid":8}}',
    '{"rx1":{"xid":7},"osc":{"xid":7}}',
    '{"rx1":{"xid":8},"osc":{"xid":7}}',
    '{"osc":{"xid":6,"error":[{"rx1":[404]}]}}',
    '{"osc":{"xid":8,"error":[{"rx1":[404]}]}}',
    '{"osc":{"xid":6,"error":[{{404]}}',
    '{"osc":{"xid":8,"error":[{{[404]}}',
  ];

  it('gives what decoding gives, whatever came before', () => {
    for (const first of texts) {
      for (const datagram of [first, ...texts].map((text) => Buffer.from(text)))
        assert.deepEqual(cache.decode(datagram), decode(datagram), `${datagram} after ${first}`);
    }
  });
});
