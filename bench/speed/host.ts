// The process under test: real Node-RED with the built package, driven over IPC.
import dgram from 'node:dgram';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import RED from 'node-red';
import { messageOf } from '../../lib/protocol/errors';
import { clock } from './clock';
import { probeCommands, registerProbe } from './probe';

const userDir = mkdtempSync(join(tmpdir(), 'speechline-bench-'));
const stalls = monitorEventLoopDelay({ resolution: 10 });

/** The core `udp in` node has no address setting, and would listen on every interface. */
function confineToLoopback(): void {
  const { createSocket } = dgram;
  dgram.createSocket = (options: dgram.SocketType | dgram.SocketOptions) => {
    const socket = createSocket(options as dgram.SocketOptions);
    const bind = socket.bind.bind(socket);
    const confined = (port: unknown, ...rest: []) =>
      typeof port === 'object' ? bind(port as dgram.BindOptions, ...rest) : bind(Number(port), '127.0.0.1');
    return Object.assign(socket, { bind: confined });
  };
}

function install(): void {
  mkdirSync(join(userDir, 'node_modules/@ssc-flows'), { recursive: true });
  symlinkSync(
    resolve(__dirname, '../..'),
    join(userDir, 'node_modules/@ssc-flows/node-red-speechline'),
    'junction',
  );
  mkdirSync(join(userDir, 'nodes'));
  writeFileSync(join(userDir, 'nodes/probe.js'), 'module.exports = (RED) => globalThis.registerProbe(RED);');
  writeFileSync(join(userDir, 'nodes/probe.html'), '');
  Object.assign(globalThis, { registerProbe });
}

const flowsStarted = () => new Promise((started) => RED.events.once('flows:started', started));

const commands = {
  ...probeCommands,

  async start(): Promise<string> {
    confineToLoopback();
    install();
    const settings = {
      userDir,
      flowFile: 'flows.json',
      credentialSecret: false,
      httpAdminRoot: false,
      httpNodeRoot: false,
      nodesExcludes: ['node-red-dashboard'],
      telemetry: { enabled: false },
    };
    RED.init(createServer(), settings as unknown as Parameters<typeof RED.init>[1]);
    await Promise.all([flowsStarted(), RED.start()]);
    return ((await RED.runtime.settings.getRuntimeSettings({})) as { version: string }).version;
  },

  /** Gives the time at which the deploy began. */
  async deploy(nodes: object[]): Promise<number> {
    const flows = [{ id: 'tab', type: 'tab' }, ...nodes];
    const request = { flows: { flows }, deploymentType: 'full' };
    const began = clock();
    await Promise.all([flowsStarted(), RED.runtime.flows.setFlows(request as never)]);
    return began;
  },

  heapBytes(): number {
    gc?.();
    gc?.();
    return process.memoryUsage().heapUsed;
  },

  cpuMs(): number {
    const { user, system } = process.cpuUsage();
    return (user + system) / 1000;
  },

  watchStalls(): void {
    stalls.reset();
    stalls.enable();
  },

  longestStallMs(): number {
    stalls.disable();
    return stalls.max / 1e6;
  },
};

export type HostCommands = typeof commands;

async function obey({ name, args }: { name: keyof HostCommands; args: unknown[] }): Promise<void> {
  try {
    process.send?.({ result: await (commands[name] as (...args: unknown[]) => unknown)(...args) });
  } catch (error) {
    process.send?.({ error: messageOf(error) });
  }
}

process.on('message', (command: Parameters<typeof obey>[0]) => void obey(command));
process.on('disconnect', () => {
  rmSync(userDir, { recursive: true, force: true });
  process.exit();
});
