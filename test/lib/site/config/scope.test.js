const assert = require('node:assert/strict');
const { dectIdentity } = require('../../../../lib/site/transmitters/ipei');
const { readConfig } = require('../../../../lib/site/config/site-config');
const { byName, roomKey, Scope, tidyName } = require('../../../../lib/site/config/scope');
const { table } = require('../../../support/table');

table('an IPEI', dectIdentity, [
  ['0281A0000F', '0281a0000f'],
  [' 02 81 a0:00-0F ', '0281a0000f'],
  ['0x02.0x81.0xa0.0x00.0x0f', '0281a0000f'],
  ['00 00 00 00 00', null],
  ['', null],
  ['0281a0000', null],
  ['0281a0000f1', null],
  ['0281a0000g', null],
  [1234567890, null],
]);

table('two room names being one', (a, b) => roomKey(a) === roomKey(b), [
  ['Hall 1', ' hall\u00a0 1\t', true],
  ['Hall 1', 'HALL1', true],
  ['Großer Saal', 'GROSSER SAAL', true],
  ['Großer Saal', 'GROẞER SAAL', true],
  ['Bu\u0308ro', '\u200bBüro', true],
  ['Büro', 'Buro', false],
  ['Ｈａｌｌ ²', 'Hall 2', true],
  ['Hall 1', 'Hall 10', false],
]);

table('a scope', (rooms, room) => new Scope(rooms).concerns({ room }), [
  ['', 'Aula', true],
  [null, 'Aula', true],
  [[' ', ''], 'Aula', true],
  ['Foyer\r\n aula ', 'Aula', true],
  [['Foyer', 101], '101', true],
  ['Foyer', 'Aula', false],
  ['Foyer', null, true],
  ['Aul', 'Aula', false],
  ['ula', 'Aula', false],
  ['Hall 1', 'Hall1', true],
  ['Hall1', 'Hall 1', true],
  ['Hall*', 'Hall', true],
  ['*a**1', 'Hall 1', true],
  ['Hall 1 *', 'Hall 1 left', true],
  ['Hall 1 *', 'Hall 12', false],
  ['* 1', 'Hall 21', false],
  ['A.1 (x)', 'A.1 (x)', true],
  ['A.1', 'AB1', false],
]);

describe('a scope', () => {
  it('names the patterns that match nothing', () => {
    assert.deepEqual(
      new Scope('Hall *\nAual\nFoyer').unmatched(['Hall 1', 'Aula', 'foyer'].map((room) => ({ room }))),
      ['Aual'],
    );
  });

  it('refuses what is no text, and patterns that would be slow to match', () => {
    for (const rooms of [{}, [null]])
      assert.throws(() => new Scope(rooms), { code: 'SSC_INVALID', message: /must hold text/ });
    for (const rooms of ['a*b*c*d*e*f', 'x'.repeat(201)])
      assert.throws(() => new Scope(rooms), {
        code: 'SSC_INVALID',
        message: /200 characters, or over 4 stars/,
      });
    for (const rooms of ['a*b*c*d*e', 'a*****b', 'x'.repeat(200)])
      assert.equal(new Scope(rooms).patterns.length, 1);
  });

  it('sorts rooms as people count', () => {
    assert.deepEqual(['Room 10', null, 'Room 9'].sort(byName), [null, 'Room 9', 'Room 10']);
  });
});

table('a name as it is shown', tidyName, [
  [' Hall \t\r\n 1\0', 'Hall 1'],
  ['Au\u00adla', 'Aula'],
]);

table('the patterns of a scope', (rooms) => new Scope(rooms).patterns, [
  [undefined, []],
  ['Aula\n\n Aula \rFoyer', ['Aula', 'Foyer']],
]);

table(
  'the patterns that match none of two rooms',
  (rooms) => new Scope(rooms).unmatched([{ room: 'A 1' }, { room: 'B 1' }]),
  [
    ['', []],
    ['a1\nB*', []],
    ['A 1\nA 2', ['A 2']],
  ],
);

function planFor(settings) {
  const plan = readConfig({ hosts: '', devices: '', ignore: '', ...settings });
  const expected = [...plan.expected.values()].map(({ key, line, room }) => `${key} ${line} ${room}`);
  return [expected, [...plan.searched.keys()]];
}

table('what is expected and what is searched', planFor, [
  [{}, [[], []]],
  [{ hosts: '127.0.0.2' }, [['127.0.0.2:45 null null'], ['127.0.0.2:45']]],
  [{ hosts: '127.0.0.2-3' }, [[], ['127.0.0.2:45', '127.0.0.3:45']]],
  [{ devices: '1234567890, Aula' }, [['1234567890 1 Aula'], []]],
  [{ devices: '\n127.0.0.2, Aula' }, [['127.0.0.2:45 2 Aula'], ['127.0.0.2:45']]],
  [{ hosts: '127.0.0.2', devices: '127.0.0.2, Aula' }, [['127.0.0.2:45 1 Aula'], ['127.0.0.2:45']]],
  [{ hosts: '127.0.0.2-3', ignore: '127.0.0.2' }, [[], ['127.0.0.3:45']]],
  [{ hosts: 'Rack.example', ignore: 'rack.EXAMPLE' }, [[], []]],
  [{ devices: '1234567890, Aula', ignore: '1234567890' }, [[], []]],
]);

table(
  'whether a plan is complete, and how many problems it has',
  (settings) => {
    const { complete, problems } = readConfig({ hosts: '', devices: '', ignore: '', ...settings });
    return [complete, problems.length];
  },
  [
    [{ hosts: '127.0.0.2' }, [true, 0]],
    [{ hosts: '127.0.0.300' }, [false, 1]],
    [{ devices: '127.0.0.2, Aula\n127.0.0.300, Foyer' }, [false, 1]],
    [{ ignore: '127.0.0.300' }, [true, 1]],
    [{ hosts: '127.1.0.0-127.1.15.255' }, [true, 0]],
    [{ hosts: '127.1.0.0-127.1.15.255', devices: '127.0.0.2, Aula' }, [false, 1]],
  ],
);

describe('a plan with more addresses than a site searches', () => {
  it('says how many there are', () => {
    const { problems } = readConfig({
      hosts: '127.1.0.0-127.1.15.255',
      devices: '127.0.0.2, Aula',
      ignore: '',
    });
    assert.match(problems.join(), /4097 addresses together, and only the first 4096/);
  });
});
