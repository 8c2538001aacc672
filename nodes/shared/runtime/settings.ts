import { booleanIn } from '../../../lib/catalogue/convert-scalar';
import { invalid, quote } from '../../../lib/protocol/errors';
import { numberIn } from './number-syntax';
import { fillIn, type Variables } from './variables';

/** Reads a node's saved properties. A missing one takes its default; a bad one throws and names itself. */
export class Settings {
  private readonly saved: Record<string, unknown>;

  constructor(
    config: object,
    private readonly variables: Variables = (name) => process.env[name],
  ) {
    this.saved = { ...config };
  }

  /** Exactly as the flow has it. */
  asSaved(key: string): unknown {
    return this.saved[key];
  }

  /** Of any type and untrimmed. In a text or a list of texts, the variables that are set are filled in. */
  raw(key: string): unknown {
    const fill = (value: unknown) =>
      typeof value === 'string' ? fillIn(value, this.variables).filled : value;
    const value = this.saved[key];
    return Array.isArray(value) ? value.map(fill) : fill(value);
  }

  /** Trimmed. */
  text(key: string, fallback = ''): string {
    const value = this.saved[key] ?? '';
    if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'boolean') {
      throw invalid(`The setting "${key}" must be text, not ${quote(value)}.`);
    }
    const text = this.filled(key, String(value)).trim();
    return text === '' ? fallback : text;
  }

  flag(key: string, fallback = false): boolean {
    const value = this.saved[key];
    if (value === undefined || value === null) return fallback;
    return typeof value !== 'object' && this.text(key) === 'true';
  }

  /** A flag that is refused if it is unclear, because its being off is no safe guess. */
  yesOrNo(key: string, fallback = false): boolean {
    const text = this.text(key, String(fallback));
    const value = booleanIn(text);
    if (value !== undefined) return value;
    throw invalid(`The setting "${key}" must be true or false, not ${quote(text)}.`);
  }

  number(key: string, fallback: number, min: number, max: number): number {
    const text = this.text(key);
    const value = text === '' ? fallback : numberIn(text);
    if (value >= min && value <= max) return value;
    throw invalid(`The setting "${key}" must be a number from ${min} to ${max}, not ${quote(text)}.`);
  }

  /** The first choice is the default. */
  choice<Choice extends string>(key: string, choices: readonly [Choice, ...Choice[]]): Choice {
    return this.oneOf(key, this.text(key, choices[0]), choices);
  }

  /** An array of choices, or text with commas. Empty means all, unless `whenEmpty` is given. */
  choices<Choice extends string>(key: string, choices: readonly Choice[], whenEmpty = choices): Set<Choice> {
    const value = this.raw(key);
    const items: unknown[] = Array.isArray(value) ? value : this.text(key).split(',');
    const names = items.map((item) => (typeof item === 'string' ? item.trim() : quote(item))).filter(Boolean);
    return new Set(names.length === 0 ? whenEmpty : names.map((name) => this.oneOf(key, name, choices)));
  }

  private filled(key: string, text: string): string {
    const { filled, unset } = fillIn(text, this.variables);
    if (unset.length === 0) return filled;
    throw invalid(
      `The setting "${key}" is ${quote(text)}, but the environment variable ${quote(unset[0])} is not set.`,
    );
  }

  private oneOf<Choice extends string>(key: string, text: string, choices: readonly Choice[]): Choice {
    const choice = choices.find((each) => each.toLowerCase() === text.toLowerCase());
    if (choice !== undefined) return choice;
    throw invalid(`The setting "${key}" must be one of ${choices.join(', ')}, not ${quote(text)}.`);
  }
}
