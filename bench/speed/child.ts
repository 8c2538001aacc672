// Calls into another process, so that each party of a measurement has an event loop and a heap of its own.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { messageOf } from '../../lib/protocol/errors';

type Commands = Record<string, (...args: never[]) => unknown>;

/** Runs one command. It must have ended before the next is given. */
export type Child<Known extends Commands> = <Name extends keyof Known>(
  name: Name,
  ...args: Parameters<Known[Name]>
) => Promise<Awaited<ReturnType<Known[Name]>>>;

/** Runs `work` against a fresh process, whose file calls `serve`. */
export async function withChild<Known extends Commands, T>(
  file: string,
  work: (child: Child<Known>) => Promise<T>,
  nodeOptions: readonly string[] = [],
): Promise<T> {
  const child = fork(join(__dirname, file), {
    // Node-RED logs as it would in service, but not into the table.
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    execArgv: ['--require', 'tsx/cjs', '--expose-gc', ...nodeOptions],
  });
  const exited = once(child, 'exit');
  try {
    return await work(async (name, ...args) => {
      child.send({ name, args });
      const reply = await new Promise<{ result: never; error?: string }>((resolve, reject) => {
        child.once('message', resolve);
        void exited.then(() => reject(new Error(`The process of ${file} has stopped.`)));
      });
      if (reply.error !== undefined) throw new Error(reply.error);
      return reply.result;
    });
  } finally {
    if (child.connected) child.disconnect();
    await exited;
  }
}

/** Obeys the parent process, and exits when that lets go. */
export function serve(commands: Commands): void {
  const obey = async ({ name, args }: { name: string; args: never[] }) => {
    try {
      process.send?.({ result: await commands[name]?.(...args) });
    } catch (error) {
      process.send?.({ error: messageOf(error) });
    }
  };
  process.on('message', (command: Parameters<typeof obey>[0]) => void obey(command));
  process.on('disconnect', () => process.exit());
}
