import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export interface FlowNode {
  id: string;
  type: string;
  name?: string;
  x: number;
  y: number;
  wires?: string[][];
  nodes?: string[];
  [setting: string]: unknown;
}

export const ROOT = join(__dirname, '..', '..');

/** The flows name their ports by variable, so that saved edits survive a run on other ports. */
export const SIMULATORS = [
  { model: 'mcr2', variable: 'DEMO_MCR_PORT', preferredPort: 4555 },
  { model: 'rack', variable: 'DEMO_RACK_PORT', preferredPort: 4556 },
  { model: 'chg4', variable: 'DEMO_CHARGER_PORT', preferredPort: 4557 },
];
export const HOSTS_VARIABLE = 'DEMO_HOSTS';

function readExample(name: string): FlowNode[] {
  return JSON.parse(readFileSync(join(ROOT, 'examples', `${name}.json`), 'utf8')) as FlowNode[];
}

function simulatorIn(flow: FlowNode[], model: string): FlowNode {
  const simulator = flow.find((node) => node.type === 'ssc-simulator' && node.model === model);
  if (!simulator) throw new Error(`The demo needs a simulated ${model} in its examples.`);
  return simulator;
}

/** Takes the simulators out of an example, with what only served them. A link takes the charger's place. */
function withoutSimulators(flow: FlowNode[], linkIn: string): FlowNode[] {
  const charger = simulatorIn(flow, 'chg4');
  const receivers = flow.filter((node) => node.type === 'ssc-simulator' && node !== charger);
  const feedsReceiver = ({ wires }: FlowNode) => receivers.some(({ id }) => wires?.flat().includes(id));
  const kept = flow.filter((node) => !receivers.includes(node) && !feedsReceiver(node));
  return kept.map((node) => {
    const { id, type, z, g, x, y, nodes } = node;
    if (node === charger) {
      const name = 'Charger, on the Dashboard tab';
      return { id, type: 'link out', z, g, name, mode: 'link', links: [linkIn], l: true, x: x + 60, y };
    }
    if (nodes) return { ...node, nodes: nodes.filter((member) => kept.some((each) => each.id === member)) };
    // The dashboard sets the room up. A deploy of this tab alone must not empty a bay.
    return type === 'inject' ? { ...node, once: false } : node;
  });
}

function addLinkIn(flow: FlowNode[], target: FlowNode, linkOut: string): string {
  const { z, g, name, x, y } = target;
  const id = `${target.id}-link`;
  flow.push({
    id,
    type: 'link in',
    z,
    g,
    name,
    links: [linkOut],
    x: x - 155,
    y: y + 40,
    wires: [[target.id]],
  });
  flow.find((node) => node.id === g)?.nodes?.push(id);
  return id;
}

/** Two of the shipped examples, both working on the dashboard's simulators. */
export function demoFlows(): FlowNode[] {
  const rule = readExample('Mute in the charger');
  const dashboard = readExample('Dashboard');
  const linkIn = addLinkIn(dashboard, simulatorIn(dashboard, 'chg4'), simulatorIn(rule, 'chg4').id);
  const flows = [...withoutSimulators(rule, linkIn), ...dashboard];
  for (const { model, variable } of SIMULATORS) simulatorIn(flows, model).port = `\${${variable}}`;
  for (const node of flows) if (node.type === 'ssc-discover') node.hosts = `\${${HOSTS_VARIABLE}}`;
  return flows;
}
