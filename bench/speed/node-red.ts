import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import type { HostCommands } from './host';

export type NodeRed = <Name extends keyof HostCommands>(
  name: Name,
  ...args: Parameters<HostCommands[Name]>
) => Promise<Awaited<ReturnType<HostCommands[Name]>>>;

/** Runs `work` against a fresh Node-RED in another process. */
export async function withNodeRed<T>(work: (nodeRed: NodeRed, version: string) => Promise<T>): Promise<T> {
  const profiling = process.env.BENCH_PROFILE
    ? ['--cpu-prof', `--cpu-prof-dir=${process.env.BENCH_PROFILE}`]
    : [];
  const child = fork(join(__dirname, 'host.ts'), {
    // Node-RED logs as it would in service, but not into the table.
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    execArgv: ['--require', 'tsx/cjs', '--expose-gc', ...profiling],
  });
  const exited = once(child, 'exit');
  const nodeRed: NodeRed = async (name, ...args) => {
    child.send({ name, args });
    const [reply] = (await Promise.race([once(child, 'message'), exited])) as [
      { result: never; error?: string },
    ];
    if (!child.connected) throw new Error('Node-RED has stopped.');
    if (reply.error !== undefined) throw new Error(reply.error);
    return reply.result;
  };
  try {
    return await work(nodeRed, await nodeRed('start'));
  } finally {
    if (child.connected) child.disconnect();
    await exited;
  }
}

/** A node on the benchmark's tab. Each argument after the settings lists the targets of one output. */
export function node(id: string, type: string, settings: object = {}, ...wires: string[][]): object {
  return { id, type, z: 'tab', x: 0, y: 0, ...settings, wires };
}

export function deviceNode(id: string, port: number): object {
  return { id, type: 'ssc-device', name: `Device on ${port}`, host: '127.0.0.1', port };
}
