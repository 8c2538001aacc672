import type { NodeAPI, NodeStatus } from 'node-red';
import { asSscError, type SscError } from '../../lib/protocol/errors';
import {
  ACTIONS,
  DEFAULT_BIND,
  DEFAULT_SIMULATOR_PORT,
  ListenError,
  parseListenPort,
  parseMicrophones,
  parseModel,
  ROOM_ACTIONS,
  runCommand,
  runRoomCommand,
  SimulatedRoom,
  Simulator,
  type RoomOptions,
  type SimulatorOptions,
} from '../../lib/simulator';
import { attachFailures, takeAction, type Done, type Message, type Send } from '../shared/runtime/messages';
import { registerNode, type Controller, type NodeContext } from '../shared/runtime/register';
import { BAD_SETTINGS, failureStatus, StatusLine } from '../shared/runtime/status';

const RUNNING: NodeStatus = { fill: 'green', shape: 'dot', text: 'status.running' };
const POWERED_OFF: NodeStatus = { fill: 'grey', shape: 'ring', text: 'status.poweredOff' };
const ALL_DOCKED: NodeStatus = { ...RUNNING, text: 'status.simulatedAllDocked' };
const RECEIVER_OFF: NodeStatus = { fill: 'yellow', shape: 'ring', text: 'status.simulatedReceiverOff' };
const CHARGER_OFF: NodeStatus = { fill: 'yellow', shape: 'ring', text: 'status.simulatedChargerOff' };
const PORT_IN_USE: NodeStatus = { fill: 'red', shape: 'ring', text: 'status.portInUse' };

/** A device or a room, as the node drives it. */
interface Simulation {
  readonly hardware: Simulator | SimulatedRoom;
  perform(msg: Message): void;
  status(): NodeStatus;
}

function deviceSimulation(options: SimulatorOptions): Simulation {
  const device = new Simulator(options);
  return {
    hardware: device,
    perform: (msg) => runCommand(device, takeAction(msg, ACTIONS), msg),
    status: () => (device.isOn ? RUNNING : POWERED_OFF),
  };
}

function roomSimulation(RED: NodeAPI, options: RoomOptions): Simulation {
  const room = new SimulatedRoom(options);
  const { receiver, charger } = room;
  return {
    hardware: room,
    perform: (msg) => runRoomCommand(room, takeAction(msg, ROOM_ACTIONS), msg),
    status() {
      if (!receiver.isOn) return charger.isOn ? RECEIVER_OFF : POWERED_OFF;
      if (!charger.isOn) return CHARGER_OFF;
      if (room.taken.length === 0) return ALL_DOCKED;
      return { ...RUNNING, text: RED._('status.simulatedTaken', { microphones: room.taken.join(', ') }) };
    },
  };
}

function simulationFor({ RED, settings }: NodeContext, onPower: () => void): Simulation {
  const model = parseModel(settings.text('model', 'mcr4'));
  const options = {
    port: parseListenPort(settings.text('port', String(DEFAULT_SIMULATOR_PORT))),
    bind: settings.text('bind', DEFAULT_BIND),
    location: settings.text('location') || undefined,
    batteries: true,
    onPower,
  };
  if (model !== 'room') return deviceSimulation({ ...options, model });
  const taken = settings.raw('taken');
  return roomSimulation(RED, {
    ...options,
    taken: parseMicrophones(Array.isArray(taken) ? taken : settings.text('taken')),
  });
}

class SimulatorController implements Controller {
  private readonly simulation: Simulation;
  private readonly status: StatusLine;
  private readonly started: Promise<void>;
  private startFailure: SscError | undefined;
  private lastFailure: SscError | undefined;

  constructor(private readonly context: NodeContext) {
    const { node } = context;
    this.simulation = simulationFor(context, () => {
      this.lastFailure = undefined;
      this.status.now();
    });
    this.status = new StatusLine(node, () => this.computeStatus());
    this.started = this.simulation.hardware
      .start()
      .catch((error: unknown) => {
        this.startFailure = asSscError(error);
        node.error(this.startFailure.message);
      })
      .then(this.status.now);
  }

  input(msg: Message, send: Send, done: Done): void {
    // A message that comes straight after a deploy must learn whether the port could be opened.
    this.started
      .then(() => {
        if (this.startFailure) throw this.startFailure;
        this.simulation.perform(msg);
        this.lastFailure = undefined;
        this.status.now();
        send(msg);
        done();
      })
      .catch((error: unknown) => this.failed(msg, done, asSscError(error)));
  }

  failed(msg: Message, done: Done, failure: SscError): void {
    this.lastFailure = failure;
    this.status.now();
    done(attachFailures(msg, [failure]));
  }

  close(): Promise<unknown> {
    this.status.close();
    return this.simulation.hardware.stop();
  }

  private computeStatus(): NodeStatus {
    const { startFailure, lastFailure } = this;
    if (startFailure)
      return startFailure instanceof ListenError && startFailure.portInUse ? PORT_IN_USE : BAD_SETTINGS;
    if (lastFailure) return failureStatus(this.context.RED, lastFailure.code);
    return this.simulation.status();
  }
}

export = (RED: NodeAPI): void => {
  registerNode(RED, 'ssc-simulator', (context) => new SimulatorController(context));
};
