import type { NodeAPI, NodeStatus } from 'node-red';
import { asSscError, type SscError } from '../lib/protocol/errors';
import {
  ACTIONS,
  DEFAULT_BIND,
  DEFAULT_SIMULATOR_PORT,
  ListenError,
  parseListenPort,
  runCommand,
  Simulator,
} from '../lib/simulator';
import { parseDeviceModel as parseModel } from '../lib/simulator/options';
import { attachFailures, takeAction, type Done, type Message, type Send } from './runtime/messages';
import { registerNode, type Controller, type NodeContext } from './runtime/register';
import { BAD_SETTINGS, failureStatus, StatusLine } from './runtime/status';

const RUNNING: NodeStatus = { fill: 'green', shape: 'dot', text: 'status.running' };
const POWERED_OFF: NodeStatus = { fill: 'grey', shape: 'ring', text: 'status.poweredOff' };
const PORT_IN_USE: NodeStatus = { fill: 'red', shape: 'ring', text: 'status.portInUse' };

class SimulatorController implements Controller {
  private readonly simulator: Simulator;
  private readonly status: StatusLine;
  private readonly started: Promise<void>;
  private startFailure: SscError | undefined;
  private lastFailure: SscError | undefined;

  constructor(private readonly context: NodeContext) {
    const { node, settings } = context;
    this.simulator = new Simulator({
      model: parseModel(settings.text('model', 'mcr4')),
      port: parseListenPort(settings.text('port', String(DEFAULT_SIMULATOR_PORT))),
      bind: settings.text('bind', DEFAULT_BIND),
      batteries: true,
      onPower: () => {
        this.lastFailure = undefined;
        this.status.now();
      },
    });
    this.status = new StatusLine(node, () => this.computeStatus());
    this.started = this.simulator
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
        runCommand(this.simulator, takeAction(msg, ACTIONS), msg);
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
    return this.simulator.stop();
  }

  private computeStatus(): NodeStatus {
    const { startFailure, lastFailure } = this;
    if (startFailure)
      return startFailure instanceof ListenError && startFailure.portInUse ? PORT_IN_USE : BAD_SETTINGS;
    if (lastFailure) return failureStatus(this.context.RED, lastFailure.code);
    return this.simulator.isOn ? RUNNING : POWERED_OFF;
  }
}

export = (RED: NodeAPI): void => {
  registerNode(RED, 'ssc-simulator', (context) => new SimulatorController(context));
};
