import { isDeepStrictEqual } from 'node:util';

export interface Measure {
  title: string;
  unit: string;
  /** What the second column of figures is, if there is one. */
  baseline?: string;
  /** A bound on the median; with `relative`, on the median of each round's ratio to the baseline. */
  target?: { atMost: number; relative?: true } | { atLeast: number; relative?: true } | undefined;
  /** The bound is for every round. */
  strict?: true;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return ((sorted[(sorted.length - 1) >> 1] ?? NaN) + (sorted[sorted.length >> 1] ?? NaN)) / 2;
}

/** Fails the benchmark unless these are exactly the values that should have arrived. */
export function check(what: string, values: readonly unknown[], expected: readonly unknown[]): void {
  if (isDeepStrictEqual(values, expected)) return;
  const at = expected.findIndex((value, index) => !isDeepStrictEqual(value, values[index]));
  const index = at < 0 ? expected.length : at;
  const [got, wanted] = [JSON.stringify(values[index]), JSON.stringify(expected[index])];
  throw new Error(
    `${what}: ${values.length} of ${expected.length} arrived; number ${index} is ${got}, not ${wanted}.`,
  );
}

const figure = (value: number) => value.toLocaleString('en-US', { maximumSignificantDigits: 3 });

function spread(values: readonly number[], unit: string): string {
  const [least, most] = [figure(Math.min(...values)), figure(Math.max(...values))];
  return `${figure(median(values))}${unit && ` ${unit}`}${least === most ? '' : ` (${least}–${most})`}`;
}

function verdictOn({ target, unit, strict }: Measure, judged: readonly number[]): [bound: string, string] {
  if (!target) return ['', ''];
  const meets = (value: number) => ('atMost' in target ? value <= target.atMost : value >= target.atLeast);
  const bound = 'atMost' in target ? `≤ ${figure(target.atMost)}` : `≥ ${figure(target.atLeast)}`;
  const met = strict ? judged.every(meets) : meets(median(judged));
  return [`${bound} ${target.relative ? '×' : unit}`.trim(), met ? 'met' : 'MISSED'];
}

/** Gathers each round's figures, and lays them out as a Markdown table. */
export class Results {
  private readonly rounds = new Map<string, { measure: Measure; ours: number[]; baseline: number[] }>();

  add(measure: Measure, ours: number, baseline?: number): void {
    const entry = this.rounds.get(measure.title) ?? { measure, ours: [], baseline: [] };
    this.rounds.set(measure.title, entry);
    entry.ours.push(ours);
    if (baseline !== undefined) entry.baseline.push(baseline);
    const beside = baseline === undefined ? '' : `, ${measure.baseline ?? ''} ${figure(baseline)}`;
    console.error(`  ${measure.title}: ${figure(ours)} ${measure.unit}${beside}`);
  }

  get empty(): boolean {
    return this.rounds.size === 0;
  }

  table(): string {
    const rows = [...this.rounds.values()].map(({ measure, ours, baseline }) => {
      const ratios = baseline.map((value, round) => (ours[round] ?? NaN) / value);
      const compared = baseline.length > 0;
      return [
        measure.title,
        String(ours.length),
        spread(ours, measure.unit),
        compared ? `${measure.baseline ?? ''}: ${spread(baseline, measure.unit)}` : '',
        compared && ratios.every((ratio) => ratio > 0) ? spread(ratios, '×') : '',
        ...verdictOn(measure, measure.target?.relative ? ratios : ours),
      ];
    });
    const head = ['Measure', 'Rounds', 'Ours', 'Compared with', 'Ratio', 'Target', 'Result'];
    const widths = head.map((title, column) =>
      Math.max(title.length, ...rows.map((row) => row[column]?.length ?? 0)),
    );
    const line = (cells: string[]) =>
      `| ${cells.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(' | ')} |`;
    return [head, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
  }
}
