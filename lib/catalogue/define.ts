import type { Family, Method, Option } from './types';

/** A method before it has an address, a channel and a source. */
export type MethodTemplate = Omit<Method, 'address' | 'evidence' | 'needsLink'> & {
  readonly needsLink?: boolean;
};
export type Details = Partial<MethodTemplate>;

/** Methods by address. An address with `{n}` in it is repeated for each channel. */
export type Table = Readonly<Record<string, MethodTemplate>>;

export interface FamilyDefinition {
  readonly family: Family;
  readonly methods: Table;
  /** Where this family departs from a shared table, by address, container or wildcard. */
  readonly amendments: Readonly<Record<string, Details>>;
  /** Each method's best source. The longest pattern that covers it wins; with none, it is the guide. */
  readonly evidence: Readonly<Partial<Record<Method['evidence'], readonly string[]>>>;
  readonly rfpiAddress?: string;
  readonly bayRfpisAddress?: string;
  readonly identifyAddress?: string;
}

export interface ModelDefinition {
  readonly label: string;
  /** Matches `/device/identity/product` in capitals, with one space between its words. */
  readonly product: RegExp;
  readonly channels: number;
  readonly bays: number;
  readonly definition: FamilyDefinition;
}

function entry(type: Method['type'], dimensions: Method['dimensions']) {
  return (access: Method['access'], description: string, ...details: Details[]): MethodTemplate =>
    details.reduce<MethodTemplate>((all, more) => ({ ...all, ...more }), {
      type,
      dimensions,
      access,
      description,
      subscribable: true,
    });
}

export const flag = entry('boolean', 0);
export const flags = entry('boolean', 1);
export const number = entry('number', 0);
export const numbers = entry('number', 1);
export const text = entry('string', 0);
export const texts = entry('string', 1);
export const trees = entry('object', 1);
export const untyped = entry('unknown', 0);

/** Labels by the name that is sent. */
export type Choices = Readonly<Record<string, string>>;

export function named(choices: Choices): Details {
  return { options: Object.entries(choices).map(([value, label]) => ({ value, label })) };
}

/** Options numbered from 0. */
export function numbered(...labels: string[]): Details {
  return { options: labels.map((label, value) => ({ value, label })) };
}

/** Options that another family names, and that this one numbers in the same order. */
export function renumbered(choices: Choices, write: (index: number) => Option['value'] = Number): Details {
  return {
    options: Object.entries(choices).map(([alias, label], index) => ({ value: write(index), label, alias })),
  };
}

export function onChannel(template: string, channel: number): string {
  return template.replace('{n}', String(channel));
}

export function under(container: string, table: Table): Table {
  return Object.fromEntries(Object.entries(table).map(([name, method]) => [`${container}/${name}`, method]));
}
