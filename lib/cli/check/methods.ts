import { isDisruptive } from '../../catalogue';
import { normaliseValue } from '../../catalogue/normalise';
import type { Method } from '../../catalogue/types';
import { isLegalName, isWithin, MAX_DEPTH, namesOf, ROOT } from '../../protocol/address';
import { OSC } from '../../protocol/osc';
import { isMissing } from '../../protocol/status';
import { flattenAll } from '../../protocol/tree';
import { isTree, type Value } from '../../protocol/value';
import { read, refusalIn, schema } from './requests';
import { isSafeToRead, type Survey } from './survey';
import { Stopped } from './raw-connection';

const MAX_CONTAINERS = 300;
const MAX_METHODS = 2000;

function isAskable(address: string): boolean {
  const names = namesOf(address);
  return names.length <= MAX_DEPTH && names.every(isLegalName) && !address.includes('*');
}

export async function walkSchema(survey: Survey): Promise<void> {
  const containers = new Set([ROOT]);
  let answered = 0;
  for (const container of containers) {
    if (await survey.connection.isIgnored()) break;
    const answer = await survey.connection.ask(schema(container));
    const entries = flattenAll(answer?.values.get(OSC.schema));
    if (entries.size > 0) answered++;
    for (const [address, mark] of entries) {
      if (isWithin(address, container))
        (isTree(mark) && isAskable(address) ? containers : survey.listed).add(address);
      if (containers.size > MAX_CONTAINERS || survey.listed.size > MAX_METHODS) {
        survey.listed.clear();
        throw new Stopped(`the schema has over ${MAX_CONTAINERS} containers or ${MAX_METHODS} methods`);
      }
    }
  }
  survey.schemaIsComplete = answered === containers.size;
  survey.behaviour.schema = `${survey.listed.size} methods; ${answered} of ${containers.size} containers answered`;
}

function shapeOf(value: Value | undefined): string {
  if (!Array.isArray(value)) return value === null ? 'null' : typeof value;
  return value.length === 0 ? 'empty array' : `array of ${[...new Set(value.map(shapeOf))].join(' or ')}`;
}

function compareValue(survey: Survey, method: Method, value: Value): void {
  const { address, type, dimensions, options, min = -Infinity, max = Infinity } = method;
  const shape = shapeOf(value);
  const expected = `${'array of '.repeat(dimensions)}${type}`;
  if (type === 'unknown') {
    survey.adds('type', address, shape);
  } else if (shape !== expected && !(dimensions > 0 && shape.endsWith('empty array'))) {
    survey.differs('type', address, `${shape}, where the catalogue has ${expected}`);
  }
  // The options of a nested array name its first row only.
  const [first, ...rest] = [normaliseValue(method, value) ?? []].flat();
  for (const item of new Set(Array.isArray(first) ? first : [first, ...rest])) {
    if (item === undefined || item === null) continue;
    if (options && !options.some((option) => option.value === item)) {
      survey.differs('value', address, `${JSON.stringify(item)} is not among the options`);
    } else if (typeof item === 'number' && (item < min || item > max)) {
      survey.differs('value', address, `${item} is outside ${min} to ${max}`);
    }
  }
}

async function readOne(survey: Survey, address: string, answersAs: readonly string[] = []): Promise<void> {
  const answer = await survey.connection.ask(read([address], answersAs));
  const key = [address, ...answersAs].find((name) => answer?.values.has(name));
  const code = refusalIn(answer);
  if (key !== undefined) survey.values.set(address, answer?.values.get(key) ?? null);
  else if (code !== undefined) survey.refusals.set(address, code);
  else if (answer) survey.differs('refused', address, 'the answer holds neither it nor an error');
  else survey.unanswered.add(address);
  if (key !== undefined && answersAs.length > 0) survey.adds('value', address, `answers as ${key}`);
}

function compareMethod(survey: Survey, method: Method): void {
  const { address } = method;
  const value = survey.values.get(address);
  const code = survey.refusals.get(address);
  const unlisted = survey.schemaIsComplete && !survey.listed.has(address);
  if (value !== undefined) {
    compareValue(survey, method, value);
    if (unlisted) survey.differs('unlisted', address, 'can be read, but is not in the schema');
  } else if (code !== undefined) {
    survey.differs(isMissing({ address, code }) ? 'missing' : 'refused', address, `a read gives ${code}`);
  } else if (unlisted) {
    survey.differs('missing', address, 'not in the schema');
  }
}

/** What a read gave instead of a value, which is then no fault. Undefined if it gave one or was not tried. */
function excuse(survey: Survey, address: string): string | undefined {
  if (survey.unanswered.delete(address)) return 'no answer';
  const code = survey.refusals.get(address);
  return code === undefined ? undefined : `error ${code}`;
}

function compareMethods(survey: Survey, methods: readonly Method[]): void {
  const withoutLink = new Set<string>();
  for (const method of methods) {
    const { address } = method;
    const needs = survey.lacks(method);
    if (survey.lacksLink(method)) {
      const outcome = survey.values.has(address) ? 'a value' : excuse(survey, address);
      if (outcome) withoutLink.add(outcome);
    } else if (needs && !survey.values.has(address)) {
      const outcome = excuse(survey, address);
      if (outcome) survey.adds('refused', address, `${outcome}, since it needs ${needs}`);
    } else compareMethod(survey, method);
  }
  if (survey.catalogue.channels === 0) return;
  survey.behaviour.readWithoutLink =
    [...withoutLink].join(', ') || 'not seen: switch a transmitter off and check again';
}

export async function readMethods(survey: Survey): Promise<void> {
  const methods = [...survey.catalogue.methods.values()];
  // Link state comes first, because it decides what a refusal of a transmitter value means.
  methods.sort((a, b) => Number(b.critical ?? false) - Number(a.critical ?? false));
  const reached: Method[] = [];
  try {
    for (const method of methods) {
      if (isSafeToRead(method)) await readOne(survey, method.address, method.answersAs);
      reached.push(method);
    }
  } finally {
    // Whether a refusal is a difference depends on other values, so all are read first.
    compareMethods(survey, reached);
  }
}

/** Gives the type of each method that the catalogue lacks, but never its value, which could be private. */
export async function readExtras(survey: Survey): Promise<void> {
  const extras = [...survey.listed].filter((address) => !survey.catalogue.methods.has(address));
  try {
    for (const address of extras) {
      const namesake = survey.catalogue.find(address);
      const safe = namesake ? isSafeToRead(namesake) : !isWithin(address, '/osc') && !isDisruptive(address);
      if (safe && isAskable(address)) await readOne(survey, address, namesake?.answersAs);
    }
  } finally {
    for (const address of extras) {
      const code = survey.refusals.get(address);
      const unread = code === undefined ? 'not read' : `a read gives ${code}`;
      survey.differs(
        'extra',
        address,
        survey.values.has(address) ? shapeOf(survey.values.get(address)) : unread,
      );
    }
  }
}
