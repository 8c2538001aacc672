/** Writes docs/addresses.md from the catalogue. With --check, fails if the file is out of date instead. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { format, resolveConfig } from 'prettier';
import { catalogueFor } from '../lib/catalogue';
import { BAY_ERRORS } from '../lib/catalogue/chg';
import { KNOWN_MODELS, type Catalogue, type Method } from '../lib/catalogue/types';
import { namesOf } from '../lib/protocol/address';

const PAGE = join(__dirname, '..', 'docs', 'addresses.md');

const INTRODUCTION = `# Address reference

Every method of each family, generated from the catalogue by \`npm run docs\`. None has been tried on
hardware by this project; [\`speechline check\`](check.md) compares a real device with this list.
Channels appear once, as \`rx1\` and \`tx1\`. Charger arrays hold one element per bay, and network arrays one per port.
For everyday settings, a [control](nodes.md#controls) such as \`@gain\` spares you these addresses.

| Mark | Meaning |
|-|-|
| r, w | Can be read, written |
| s, s? | Can be subscribed; unconfirmed whether it can. The watching nodes poll what cannot |
| link | Needs a linked transmitter |
| disruptive | A write needs \`allowDisruptive\` in \`ssc-set\` |
| action | Sent once only, and left out when a container is read |
| reboots | A write may restart the device, so it is sent once only |
| shared | A setting that suits any unit. [\`ssc-backup\`](backup.md) saves and restores it |
| own | A setting that names or places one unit. It is saved, and restored on request and by Replace |
| network | A setting that is saved, but never restored. What has none of these three marks is no setting |
| guide | Source: Sennheiser's developer's guide (TI 1094) |
| driver | Source: a third-party driver used with real devices |
| **unconfirmed** | Known only from a related product or a third-party digest of the guide |
`;

const SOURCES: Record<Method['evidence'], string> = {
  guide: 'guide',
  driver: 'driver',
  sibling: '**unconfirmed** (related product)',
  summary: '**unconfirmed** (digest)',
};

function describeValues({ type, dimensions, options, min, max, step, unit, maxLength }: Method): string {
  const shape = `${type}${'[]'.repeat(dimensions)}`;
  if (options)
    return `${shape}: ${options.map(({ value, label }) => `\`${JSON.stringify(value)}\` ${label}`).join(', ')}`;
  const range = min === undefined || max === undefined ? undefined : `${min} to ${max}`;
  const parts = [
    shape,
    [range, unit].filter(Boolean).join(' '),
    step && `step ${step}`,
    maxLength && `up to ${maxLength} characters`,
  ];
  return parts.filter(Boolean).join(', ');
}

function describeAccess(method: Method): string {
  const { access, subscribable, needsLink, disruptive, oneShot, reboots, setting } = method;
  const marks = [
    access,
    subscribable === null ? 's?' : subscribable && 's',
    needsLink && 'link',
    disruptive && 'disruptive',
    oneShot && 'action',
    reboots && 'reboots',
    setting !== 'none' && setting,
  ];
  return marks.filter(Boolean).join(', ');
}

function row(method: Method): string {
  const meaning = [method.description, method.caveat].filter(Boolean).join(' ');
  return `| \`${method.address}\` | ${meaning} | ${describeValues(method)} | ${describeAccess(method)} | ${SOURCES[method.evidence]} |`;
}

function familySection(models: readonly Catalogue[]): string {
  const methods = [...(models[0]?.methods.values() ?? [])].filter(
    ({ address }) => !/\/[rt]x[2-9]\b/.test(address),
  );
  const topOf = ({ address }: Method) => namesOf(address)[0];
  // Prettier would pad every row to the width of the longest list of options.
  const header = '<!-- prettier-ignore -->\n| Address | Meaning | Values | Access | Source |\n|-|-|-|-|-|';
  const tables = [...new Set(methods.map(topOf))].map((top = '') => {
    const rows = methods.filter((method) => topOf(method) === top).map(row);
    const bits = BAY_ERRORS.map(({ mask, label }) => `${mask} ${label}`).join(', ');
    const footnote = top === 'bays' ? `\nThe error bits of \`/bays/state\` are ${bits}.\n` : '';
    return `### \`/${top}\`\n\n${header}\n${rows.join('\n')}\n${footnote}`;
  });
  return [`## ${models.map(({ label }) => label).join(' and ')}\n`, ...tables].join('\n');
}

async function render(): Promise<string> {
  const catalogues = KNOWN_MODELS.map(catalogueFor);
  const families = [...new Set(catalogues.map(({ family }) => family))];
  const sections = families.map((name) => familySection(catalogues.filter(({ family }) => family === name)));
  const style = { ...(await resolveConfig(PAGE)), parser: 'markdown' };
  return format([INTRODUCTION, ...sections].join('\n'), style);
}

async function main(): Promise<void> {
  const { values } = parseArgs({
    options: { check: { type: 'boolean' }, file: { type: 'string', default: PAGE } },
  });
  const page = await render();
  if (!values.check) writeFileSync(values.file, page);
  else if (!existsSync(values.file) || readFileSync(values.file, 'utf8') !== page) {
    throw new Error(`${values.file} is out of date. Run "npm run docs".`);
  }
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
