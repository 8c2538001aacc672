// `npm start`: Node-RED with the demo flows. PORT sets its port, and DEMO_DIR its user directory.
import { createServer, type Server } from 'node:http';
import { join, resolve } from 'node:path';
import RED from 'node-red';
import { demoFlows, HOSTS_VARIABLE, ROOT, SIMULATORS } from './demo/flows';
import { listen, LOOPBACK, parsePort, reserveUdpPort } from './demo/ports';
import { FLOW_FILE, prepareUserDir } from './demo/user-dir';

/** Tells the flows where their simulators go, and gives those addresses. */
async function placeSimulators(): Promise<string> {
  const hosts = [];
  for (const { variable, preferredPort } of SIMULATORS) {
    const reservation = await reserveUdpPort(preferredPort);
    const { port } = reservation.address();
    process.env[variable] = String(port);
    hosts.push(`${LOOPBACK}:${port}`);
    RED.events.once('flows:starting', () => reservation.close());
  }
  return (process.env[HOSTS_VARIABLE] = hosts.join(', '));
}

async function startNodeRed(server: Server, uiPort: number, userDir: string): Promise<void> {
  const settings = {
    uiHost: LOOPBACK,
    uiPort,
    userDir,
    flowFile: FLOW_FILE,
    flowFilePretty: true,
    // This loads the package where it is. Node-RED finds the dashboard by itself, in node_modules.
    nodesDir: ROOT,
    httpAdminRoot: '/',
    httpNodeRoot: '/',
    credentialSecret: false as const,
    telemetry: { enabled: false, updateNotification: false },
    editorTheme: { tours: false, palette: { catalogues: [] } },
    logging: { console: { level: 'warn' as const, metrics: false, audit: false } },
  };
  RED.init(server, settings);
  server.on('request', RED.httpAdmin.use(RED.httpNode));
  await RED.start();
}

/** Saved flows may fail to start, and it is then that the user needs the editor's address and the way to reset. */
function whenFlowsHaveLoaded(callback: () => void): void {
  RED.events.on('runtime-event', function listener({ id, payload }: { id: string; payload?: unknown }) {
    if (id !== 'runtime-state' || !payload) return;
    RED.events.off('runtime-event', listener);
    callback();
  });
}

function stopOnSignals(): void {
  let stopping: Promise<void> | undefined;
  // Ctrl-C can arrive twice: from the terminal, and passed on by npm.
  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.on(signal, () => {
      stopping ??= RED.stop().then(() => process.exit(0), fail);
    });
  }
}

function welcome(port: number, hosts: string, userDir: string, edited: boolean): string {
  const url = `http://${LOOPBACK}:${port}/`;
  return `
The SpeechLine demo is ready, on simulated devices.

  Dashboard  ${url}dashboard/speechline
  Editor     ${url}
  Devices    ${hosts} (UDP: MCR 2, rack receiver, CHG 4N)

On the dashboard, press "Take out" beside Lectern: its channel goes live. "Put back" mutes it.
In the editor, the tab "Mute in the charger" has the rule, and Inject buttons that do the same.
More flows are in its menu, under Import > Examples.

${edited ? 'These are the flows as you last deployed them.' : 'What you deploy is kept for the next run.'}
To start afresh, stop the demo and delete ${userDir}
Press Ctrl-C to stop.
`;
}

function fail(error: unknown): never {
  console.error(error instanceof Error ? error.message : error);
  process.exit(1);
}

async function main(): Promise<void> {
  const server = createServer();
  const port = await listen(server, parsePort(process.env.PORT));
  console.log('Starting Node-RED…');
  const userDir = resolve(process.env.DEMO_DIR ?? join(ROOT, '.demo'));
  const { edited } = prepareUserDir(userDir, demoFlows());
  const hosts = await placeSimulators();
  whenFlowsHaveLoaded(() => console.log(welcome(port, hosts, userDir, edited)));
  await startNodeRed(server, port, userDir);
  stopOnSignals();
}

main().catch(fail);
