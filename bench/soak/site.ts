import type { Simulator } from '../../lib/simulator';
import type { Value } from '../../lib/protocol/value';

export const MUTE = '/rx1/mute_state';
/** Only the flow writes this one, each time a new value. */
export const COMMANDED = '/device/location';
/** Only the device changes this one, each time to a higher number, so that an old value shows. */
export const COUNTED = '/device/name';

export type FlowNode = Record<string, unknown> & { id: string; type: string };
export type DeployMode = 'full' | 'flows' | 'nodes';
export type Message = Record<string, unknown>;

/** The Node-RED and the clock that a scenario runs on. */
export interface Rig {
  deploy(nodes: FlowNode[], mode: DeployMode): Promise<unknown>;
  send(id: string, msg: Message): void;
  wait(ms: number): Promise<unknown>;
  /** The serial that the client knows to be at a port, if the rig can see into the client. */
  serialAt?(port: number): string | null | undefined;
}

export const isCharger = ({ model }: Simulator) => model.startsWith('chg');

/** The nodes for one device. A new `revision` makes a partial deploy restart some of them. */
export function nodesFor(device: Simulator, revision: number): FlowNode[] {
  const { model, port } = device;
  const common = { device: `${model}-device` };
  const address = [COMMANDED, COUNTED, ...(isCharger(device) ? [] : [MUTE])].join(',');
  return [
    { id: common.device, type: 'ssc-device', host: '127.0.0.1', port, timeout: 2000 + (revision >> 2) },
    { ...common, id: `${model}-set`, type: 'ssc-set' },
    { ...common, id: `${model}-values`, type: 'ssc-subscribe', address, name: `Values ${revision}` },
    { ...common, id: `${model}-units`, type: isCharger(device) ? 'ssc-charger-bay' : 'ssc-microphone' },
  ];
}

export function isPresent(device: Simulator, unit: number): boolean {
  if (isCharger(device)) return (device.get('/bays/active') as Value[])[unit - 1] === true;
  if (device.model === 'rack') return (device.get('/mates/active') as Value[]).length > 0;
  return device.get(`/mates/tx${unit}/active`) === true;
}

/** What the payload for a bay or channel should say. */
export function truthOf(device: Simulator, unit: number): Record<string, Value> {
  const present = isPresent(device, unit);
  if (isCharger(device)) {
    const battery = (device.get('/bays/bat_gauge') as Value[])[unit - 1] ?? null;
    return { occupied: present, battery: present ? battery : null };
  }
  const battery = present ? device.get(`/mates/tx${unit}/bat_gauge`) : null;
  return { linked: present, muted: device.get(`/rx${unit}/mute_state`), battery };
}

export function unitCount({ model }: Simulator): number {
  return model === 'rack' ? 1 : Number(model.at(-1));
}
