// The process under test: real Node-RED with the built package, driven over IPC.
import dgram from 'node:dgram';
import { once } from 'node:events';
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join, resolve } from 'node:path';
import RED from 'node-red';
import { serve } from './child';
import { clock, cpuMs } from './clock';
import { probeCommands, registerProbe } from './probe';
import { stallCommands } from './stalls';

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

function install(userDir: string): void {
  Object.assign(globalThis, { registerProbe });
  if (existsSync(join(userDir, 'nodes'))) return;
  mkdirSync(join(userDir, 'node_modules/@ssc-flows'), { recursive: true });
  symlinkSync(
    resolve(__dirname, '../..'),
    join(userDir, 'node_modules/@ssc-flows/node-red-speechline'),
    'junction',
  );
  mkdirSync(join(userDir, 'nodes'));
  writeFileSync(join(userDir, 'nodes/probe.js'), 'module.exports = (RED) => globalThis.registerProbe(RED);');
  writeFileSync(join(userDir, 'nodes/probe.html'), '');
}

const flowsOf = (nodes: object[]) => [{ id: 'tab', type: 'tab' }, ...nodes];
const flowsStarted = () => new Promise((started) => RED.events.once('flows:started', started));

const commands = {
  ...probeCommands,
  ...stallCommands,
  cpuMs,

  /** Starts with these flows. `began` is when Node-RED had loaded itself and its nodes, and turned to them. */
  async start(userDir: string, nodes: object[]) {
    confineToLoopback();
    install(userDir);
    writeFileSync(join(userDir, 'flows.json'), JSON.stringify(flowsOf(nodes)));
    const settings = {
      userDir,
      flowFile: 'flows.json',
      credentialSecret: false,
      httpAdminRoot: false,
      httpNodeRoot: '/',
      nodesExcludes: ['node-red-dashboard'],
      telemetry: { enabled: false },
    };
    const server = createServer();
    RED.init(server, settings as unknown as Parameters<typeof RED.init>[1]);
    await once(server.on('request', RED.httpNode).listen(0, '127.0.0.1'), 'listening');
    let began = NaN;
    RED.events.once('flows:starting', () => {
      began = clock();
      if (nodes.length > 0) commands.watchStalls();
    });
    await Promise.all([flowsStarted(), RED.start()]);
    const { version } = (await RED.runtime.settings.getRuntimeSettings({})) as { version: string };
    return { version, began, httpPort: (server.address() as AddressInfo).port };
  },

  /** Closes the nodes, as Node-RED does at a signal. */
  async stop(): Promise<void> {
    await RED.stop();
  },

  /** Gives the time at which the deploy began. */
  async deploy(nodes: object[]): Promise<number> {
    const request = { flows: { flows: flowsOf(nodes) }, deploymentType: 'full' };
    const began = clock();
    await Promise.all([flowsStarted(), RED.runtime.flows.setFlows(request as never)]);
    return began;
  },

  heapBytes(): number {
    gc?.();
    gc?.();
    return process.memoryUsage().heapUsed;
  },
};

export type HostCommands = typeof commands;

serve(commands);
