import type { Model } from '../../catalogue/types';
import type { Finding } from './survey';

export interface Report {
  readonly product: string;
  readonly firmware: string;
  readonly model: Model;
  readonly methodsRead: number;
  readonly differences: readonly Finding[];
  readonly additions: readonly Finding[];
  readonly behaviour: Readonly<Record<string, string>>;
  /** The steps that did not finish, and why. */
  readonly incomplete: readonly string[];
}

/** Passes every text that the device could have influenced through the mask. */
export function maskReport(report: Report, mask: (text: string) => string): Report {
  const maskFinding = ({ kind, address, detail }: Finding) => ({
    kind,
    address: mask(address),
    detail: mask(detail),
  });
  return {
    ...report,
    product: mask(report.product),
    firmware: mask(report.firmware),
    differences: report.differences.map(maskFinding),
    additions: report.additions.map(maskFinding),
    incomplete: report.incomplete.map(mask),
    behaviour: Object.fromEntries(Object.entries(report.behaviour).map(([name, text]) => [name, mask(text)])),
  };
}

export function section(title: string, lines: readonly string[]): string[] {
  return ['', title, ...(lines.length > 0 ? lines : ['none']).map((line) => `  ${line}`)];
}

function findingLine({ kind, address, detail }: Finding): string {
  return `${kind.padEnd(13)}${address}: ${detail}`;
}

function behaviourLine([name, text]: [string, string]): string {
  return `${name.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`).padEnd(28)}${text}`;
}

export function formatReport(report: Report): string {
  const { product, firmware, model, methodsRead, differences, additions, behaviour, incomplete } = report;
  return [
    `${product}, firmware ${firmware}, compared as ${model}; ${methodsRead} methods read`,
    ...(incomplete.length > 0 ? section('Incomplete', incomplete) : []),
    ...section(`Differences from the catalogue (${differences.length})`, differences.map(findingLine)),
    ...section('Behaviour', Object.entries(behaviour).map(behaviourLine)),
    ...section(`Facts that the catalogue lacks (${additions.length})`, additions.map(findingLine)),
  ].join('\n');
}
