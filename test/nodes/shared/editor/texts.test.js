const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { KNOWN_MODELS } = require('../../../../lib/catalogue/types');
const { PROBLEM_KINDS } = require('../../../../lib/site/browser');
const { listMethods } = require('../../../../nodes/ssc-device/admin/method-list');
const { TYPES } = require('./contracts');

const ROOT = path.resolve(__dirname, '../../../..');
const read = (...parts) => fs.readFileSync(path.join(ROOT, ...parts), 'utf8');
const found = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
const LANGUAGES = fs.readdirSync(path.join(ROOT, 'locales'));

function textsOf(language) {
  const texts = fs
    .readdirSync(path.join(ROOT, 'locales', language))
    .filter((file) => file.endsWith('.json') && !/^(method-|advice)/.test(file))
    .flatMap((file) => Object.entries(JSON.parse(read('locales', language, file))))
    .flatMap(([section, texts]) => Object.entries(texts).map(([key, text]) => [`${section}.${key}`, text]));
  assert.deepEqual([...new Map(texts)], texts, 'A key stands in two files.');
  return new Map(texts);
}

const english = textsOf('en-US');

/** Keys are always written out in full, so the quoted ones are all there are. */
function keysInCode(folder = '') {
  const sections = [...new Set([...english.keys()].map((key) => key.split('.')[0]))].join('|');
  const source = fs
    .readdirSync(path.join(ROOT, 'nodes', folder), { recursive: true })
    .filter((file) => /\.(ts|html)$/.test(file))
    .map((file) => read('nodes', folder, file))
    .join('\n');
  return new Set([
    ...found(source, new RegExp(`'((?:${sections})\\.[\\w-]+)'`, 'g')),
    ...found(source, /\b(?:t|_)\('([^']+)'/g),
    ...found(source, /data-i18n="(?:\[\w+\])?([^"]+)"/g),
  ]);
}

describe('texts and help', () => {
  it('come in English and German', () => assert.deepEqual(LANGUAGES, ['de', 'en-US']));

  for (const language of LANGUAGES) {
    const texts = textsOf(language);

    it(`${language} has a text for every key in the code, and no other`, () => {
      const keys = new Set([...texts.keys()].map((key) => key.replace(/_(one|other)$/, '')));
      assert.deepEqual([...keys].sort(), [...keysInCode()].sort());
    });

    it(`${language} keeps fixed status texts under 20 characters`, () => {
      const fixed = [...texts].filter(([key, text]) => key.startsWith('status.') && !text.includes('__'));
      assert.ok(fixed.length > 0);
      assert.deepEqual(
        fixed.filter(([, text]) => text.length >= 20),
        [],
      );
    });

    it(`${language} has built help for every node, opening with a short paragraph`, () => {
      for (const type of TYPES) {
        const help = read('dist/nodes', type, 'locales', language, 'node.html');
        assert.match(
          help,
          new RegExp(`^<script type="text/html" data-help-name="${type}">\\s*<p>[^<]{50,260}</p>`),
        );
        assert.doesNotMatch(help, /<!--|<(b|i|em|strong)>/);
      }
    });
  }

  it("keep in a node's file only what no other node uses", () => {
    const used = new Map(['shared', ...TYPES].map((folder) => [folder, keysInCode(folder)]));
    const misplaced = TYPES.flatMap((type) =>
      Object.entries(JSON.parse(read('locales', 'en-US', `${type}.json`)))
        .flatMap(([section, texts]) => Object.keys(texts).map((key) => `${section}.${key}`))
        .filter((key) => [...used].some(([folder, keys]) => folder !== type && keys.has(key))),
    );
    assert.deepEqual(misplaced, [], 'These belong in common.json.');
  });

  it("explain each kind of problem in the alert's help", () => {
    const help = read('locales', 'en-US', 'ssc-alert.html');
    assert.deepEqual(found(help, /<li>\s*<code>([\w-]+)<\/code>:/g), PROBLEM_KINDS);
  });

  it('German has the same placeholders as English', () => {
    const placeholders = (texts) => [...texts].map(([key, text]) => [key, found(text, /__(\w+?)__/g).sort()]);
    assert.deepEqual(new Map(placeholders(textsOf('de'))), new Map(placeholders(english)));
  });

  it('German has advice for each reason why a test or a search fails', () => {
    const { advice } = require('../../../../locales/de/advice.json');
    const unionIn = (file, pattern) => found(pattern.exec(read(file))[1], /'(\w+)'/g);
    const causes = [
      ...unionIn('lib/client/connection/transport.ts', /type \w*Problem =([^;]+);/),
      ...unionIn('lib/discovery/problems.ts', /readonly kind:([^;]+);/),
    ];
    assert.ok(causes.includes('unresolved') && causes.includes('noNetwork'));
    assert.deepEqual(
      causes.filter((cause) => !(cause in advice)),
      [],
    );
  });

  it('German translates no method description that the catalogue has dropped or reworded', () => {
    const current = KNOWN_MODELS.flatMap(listMethods).map(({ description }) => description);
    const translated = Object.keys(require('../../../../locales/de/method-descriptions.json').description);
    assert.deepEqual(
      translated.filter((description) => !current.includes(description)),
      [],
    );
  });

  it('German has a label for every option but levels and product names, and for no other', () => {
    const labels = KNOWN_MODELS.flatMap(listMethods).flatMap(({ options = [] }) =>
      options.map(({ label }) => label),
    );
    const inWords = new Set(labels.filter((label) => !/ dB$|^M[A-Z]+ \d/.test(label)));
    const translated = Object.keys(require('../../../../locales/de/method-options.json').option);
    assert.deepEqual(translated.sort(), [...inWords].sort());
  });

  it('German help names the same properties, events and codes as English help', () => {
    for (const type of TYPES) {
      const [de, en] = LANGUAGES.map((language) =>
        found(read('dist/nodes', type, 'locales', language, 'node.html'), /<code\s*>([^<]+)</g)
          .map((code) => code.toLowerCase())
          .sort(),
      );
      assert.deepEqual(de, en, type);
    }
  });
});
