import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { FlowNode } from './flows';

export const FLOW_FILE = 'campus.json';
/** What the demo last wrote. A flow file that differs from it holds the user's edits. */
const ORIGINAL_FILE = 'campus.original.json';
const PORTS_FILE = 'ports.txt';

const contentOf = (path: string) => (existsSync(path) ? readFileSync(path, 'utf8') : undefined);

/** Writes the flows, unless the user has edited those that are there. */
export function prepareUserDir(userDir: string, flows: FlowNode[]): { edited: boolean } {
  const paths = [FLOW_FILE, ORIGINAL_FILE].map((name) => join(userDir, name));
  const [saved, original] = paths.map(contentOf);
  if (saved !== undefined && saved !== original) return { edited: true };
  mkdirSync(userDir, { recursive: true });
  for (const path of paths) writeFileSync(path, JSON.stringify(flows, null, 2));
  return { edited: false };
}

/** The rooms' ports of the last run. A simulator on another port is another device, with another serial. */
export function readPorts(userDir: string): number[] {
  return contentOf(join(userDir, PORTS_FILE))?.match(/\d+/g)?.map(Number) ?? [];
}

export function writePorts(userDir: string, ports: number[]): void {
  writeFileSync(join(userDir, PORTS_FILE), `${ports.join('\n')}\n`);
}
