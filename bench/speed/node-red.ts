import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { withChild, type Child } from './child';
import type { HostCommands } from './host';

export type NodeRed = Child<HostCommands>;

/** Gives `work` an empty user directory, and removes it afterwards. */
export async function withUserDir<T>(work: (userDir: string) => Promise<T>): Promise<T> {
  const userDir = mkdtempSync(join(tmpdir(), 'speechline-bench-'));
  try {
    return await work(userDir);
  } finally {
    rmSync(userDir, { recursive: true, force: true });
  }
}

/** Runs `work` against a process in which Node-RED has yet to be started. */
export function withHost<T>(work: (nodeRed: NodeRed) => Promise<T>): Promise<T> {
  const folder = process.env.BENCH_PROFILE;
  return withChild<HostCommands, T>(
    'host.ts',
    work,
    folder ? ['--cpu-prof', '--cpu-prof-interval=250', `--cpu-prof-dir=${folder}`] : [],
  );
}

/** Runs `work` against a fresh Node-RED without flows, in another process. */
export function withNodeRed<T>(work: (nodeRed: NodeRed, version: string) => Promise<T>): Promise<T> {
  return withUserDir((userDir) =>
    withHost(async (nodeRed) => work(nodeRed, (await nodeRed('start', userDir, [])).version)),
  );
}

/** A node on the benchmark's tab. Each argument after the settings lists the targets of one output. */
export function node(id: string, type: string, settings: object = {}, ...wires: string[][]): object {
  return { id, type, z: 'tab', x: 0, y: 0, ...settings, wires };
}

export function deviceNode(id: string, port: number): object {
  return { id, type: 'ssc-device', name: `Device on ${port}`, host: '127.0.0.1', port };
}
