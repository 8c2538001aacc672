// `npm start`: Node-RED with the demo flows. PORT sets its port, and DEMO_DIR its user directory.
import type { Socket } from 'node:dgram';
import { createServer, type Server } from 'node:http';
import { join, resolve } from 'node:path';
import RED from 'node-red';
import { BOARD_PATH, demoFlows, HOSTS_VARIABLE, ROOMS, ROOT } from './demo/flows';
import { playOpening } from './demo/opening';
import { listen, LOOPBACK, parsePort, reserveRoomPorts } from './demo/ports';
import { EDITOR_PATH, STAGE } from './demo/stage';
import { FLOW_FILE, prepareUserDir, readPorts, writePorts } from './demo/user-dir';

/** Tells the flows where their simulators go. Gives the first room's addresses, and whether any room is new. */
async function placeSimulators(userDir: string): Promise<{ hosts: string; isNew: boolean }> {
  const lastPorts = readPorts(userDir);
  const ports: number[] = [];
  const reservations: Socket[] = [];
  for (const [index, { variable, preferredPort }] of ROOMS.entries()) {
    const pair = await reserveRoomPorts(lastPorts[index] ?? preferredPort);
    const { port } = pair[0].address();
    process.env[variable] = String(port);
    ports.push(port);
    reservations.push(...pair);
  }
  writePorts(userDir, ports);
  const hosts = reservations.map((socket) => `${LOOPBACK}:${socket.address().port}`);
  process.env[HOSTS_VARIABLE] = hosts.join(', ');
  RED.events.once('flows:starting', () => reservations.forEach((socket) => socket.close()));
  return { hosts: hosts.slice(0, 2).join(', '), isNew: ports.join() !== lastPorts.join() };
}

async function startNodeRed(server: Server, uiPort: number, userDir: string): Promise<void> {
  const settings = {
    uiHost: LOOPBACK,
    uiPort,
    userDir,
    flowFile: FLOW_FILE,
    flowFilePretty: true,
    // The simulated rooms keep their state there.
    contextStorage: { default: { module: 'localfilesystem' as const, config: { flushInterval: 1 } } },
    fileWorkingDirectory: userDir,
    // This loads the package where it is.
    nodesDir: ROOT,
    httpAdminRoot: EDITOR_PATH,
    httpNodeRoot: '/',
    credentialSecret: false as const,
    telemetry: { enabled: false, updateNotification: false },
    editorTheme: { tours: false, palette: { catalogues: [] } },
    logging: { console: { level: 'warn' as const, metrics: false, audit: false } },
  };
  RED.init(server, settings);
  RED.httpNode.use(EDITOR_PATH, RED.httpAdmin);
  RED.httpNode.get('/', (_request, response) => void response.send(STAGE));
  server.on('request', RED.httpNode);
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
  const origin = `http://${LOOPBACK}:${port}`;
  return `
The SpeechLine demo is ready, on ${ROOMS.length} simulated rooms in two buildings.

  Open     ${origin}/
  Board    ${origin}${BOARD_PATH} (without the demo's buttons)
  Editor   ${origin}${EDITOR_PATH}
  Devices  ${hosts} (UDP: the Aula's MCR 4 and CHG 4N)

Press "Take out": the Aula's lectern microphone leaves its charger and goes live.
"Sound the alarm" mutes every room and keeps it muted, until "All clear".
The Library is not ready: press "I’m on it", or open the room and pause it.
More flows are in the editor's menu, under Import > Examples.

${edited ? 'These are the flows as you last deployed them.' : 'What you deploy is kept for the next run.'}
The rooms stay as you leave them, as hardware would.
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
  const { hosts, isNew } = await placeSimulators(userDir);
  if (isNew) RED.events.once('flows:started', playOpening);
  whenFlowsHaveLoaded(() => console.log(welcome(port, hosts, userDir, edited)));
  await startNodeRed(server, port, userDir);
  stopOnSignals();
}

main().catch(fail);
