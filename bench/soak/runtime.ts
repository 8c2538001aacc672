import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import RED from 'node-red';
import type { DeployMode, FlowNode, Rig } from './site';

const ROOT = join(__dirname, '../..');
const CONFIG_TYPES = ['ssc-device', 'ssc-site'];

function onTab(nodes: FlowNode[]): FlowNode[] {
  const place = { z: 'tab', x: 0, y: 0 };
  return [
    { id: 'tab', type: 'tab' },
    { id: 'sink', type: 'change', rules: [], ...place, wires: [] },
    ...nodes.map((node) =>
      CONFIG_TYPES.includes(node.type) ? node : { ...place, wires: [['sink'], ['sink']], ...node },
    ),
  ];
}

/** Real Node-RED in this process, with the built package and no web server. */
export class Runtime implements Rig {
  private readonly userDir = mkdtempSync(join(tmpdir(), 'speechline-soak-'));

  /** `standing` nodes are part of every deploy. */
  constructor(private readonly standing: () => FlowNode[]) {}

  async start(): Promise<void> {
    mkdirSync(join(this.userDir, 'node_modules'));
    symlinkSync(ROOT, join(this.userDir, 'node_modules/node-red-speechline'), 'junction');
    const settings = {
      userDir: this.userDir,
      flowFile: 'flows.json',
      httpAdminRoot: false,
      httpNodeRoot: false,
      credentialSecret: false,
      nodesExcludes: ['node-red-dashboard'],
      telemetry: { enabled: false },
      logging: { console: { level: 'off' } },
    };
    RED.init(createServer(), settings as unknown as Parameters<typeof RED.init>[1]);
    await this.untilStarted(RED.start());
  }

  deploy(nodes: FlowNode[], deploymentType: DeployMode): Promise<unknown> {
    const request = { flows: { flows: onTab([...nodes, ...this.standing()]) }, deploymentType };
    type Request = Parameters<typeof RED.runtime.flows.setFlows>[0];
    return this.untilStarted(RED.runtime.flows.setFlows(request as unknown as Request));
  }

  /** False if a deploy has stopped the node. */
  send(id: string, msg: Record<string, unknown>): boolean {
    const nodes = RED.nodes as unknown as {
      getNode(id: string): { receive(msg: object): void } | null | undefined;
    };
    const node = nodes.getNode(id);
    node?.receive(msg);
    return Boolean(node);
  }

  wait(ms: number): Promise<void> {
    return sleep(ms);
  }

  async stop(): Promise<void> {
    await RED.stop();
    rmSync(this.userDir, { recursive: true, force: true });
  }

  private untilStarted(action: Promise<unknown>): Promise<unknown> {
    const signal = AbortSignal.timeout(60_000);
    return Promise.all([action, once(RED.events, 'flows:started', { signal })]);
  }
}
