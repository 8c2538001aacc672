import type { NodeAPI, NodeStatus } from 'node-red';
import {
  ACTIONS,
  DEFAULT_BIND,
  DEFAULT_SIMULATOR_PORT,
  parseListenPort,
  parseMicrophones,
  parseModel,
  ROOM_ACTIONS,
  runCommand,
  runRoomCommand,
  SimulatedRoom,
  Simulator,
} from '../../lib/simulator';
import { takeAction, type Message } from '../shared/runtime/messages';
import type { Settings } from '../shared/runtime/settings';

const RUNNING: NodeStatus = { fill: 'green', shape: 'dot', text: 'status.running' };
const POWERED_OFF: NodeStatus = { fill: 'grey', shape: 'ring', text: 'status.poweredOff' };
const ALL_DOCKED: NodeStatus = { ...RUNNING, text: 'status.simulatedAllDocked' };
const RECEIVER_OFF: NodeStatus = { fill: 'yellow', shape: 'ring', text: 'status.simulatedReceiverOff' };
const CHARGER_OFF: NodeStatus = { fill: 'yellow', shape: 'ring', text: 'status.simulatedChargerOff' };

export function optionsIn(settings: Settings) {
  const model = parseModel(settings.text('model', 'mcr4'));
  const taken = settings.raw('taken');
  return {
    model,
    port: parseListenPort(settings.text('port', String(DEFAULT_SIMULATOR_PORT))),
    bind: settings.text('bind', DEFAULT_BIND),
    location: settings.text('location') || undefined,
    taken: model === 'room' ? parseMicrophones(Array.isArray(taken) ? taken : settings.text('taken')) : [],
  };
}

export type SimulationOptions = ReturnType<typeof optionsIn>;

/** A device or a room, as the node drives it. */
export class Simulation {
  readonly hardware: Simulator | SimulatedRoom;
  onPower: (() => void) | undefined;

  constructor(readonly options: SimulationOptions) {
    const { model, taken, ...rest } = options;
    const common = { ...rest, batteries: true, onPower: () => this.onPower?.() };
    this.hardware =
      model === 'room' ? new SimulatedRoom({ ...common, taken }) : new Simulator({ ...common, model });
  }

  perform(msg: Message): void {
    const { hardware } = this;
    if (hardware instanceof Simulator) runCommand(hardware, takeAction(msg, ACTIONS), msg);
    else runRoomCommand(hardware, takeAction(msg, ROOM_ACTIONS), msg);
  }

  status(RED: NodeAPI): NodeStatus {
    const { hardware } = this;
    if (hardware instanceof Simulator) return hardware.isOn ? RUNNING : POWERED_OFF;
    const { receiver, charger, taken } = hardware;
    if (!receiver.isOn) return charger.isOn ? RECEIVER_OFF : POWERED_OFF;
    if (!charger.isOn) return CHARGER_OFF;
    if (taken.length === 0) return ALL_DOCKED;
    return { ...RUNNING, text: RED._('status.simulatedTaken', { microphones: taken.join(', ') }) };
  }
}
