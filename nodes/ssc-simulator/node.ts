import type { NodeAPI, NodeStatus } from 'node-red';
import { asSscError, type SscError } from '../../lib/protocol/errors';
import { ListenError } from '../../lib/simulator';
import { attachFailures, type Done, type Message, type Send } from '../shared/runtime/messages';
import { registerNode, type Controller, type NodeContext } from '../shared/runtime/register';
import { BAD_SETTINGS, failureStatus, StatusLine } from '../shared/runtime/status';
import { Lifetime } from './lifetime';
import { optionsIn } from './simulation';

const PORT_IN_USE: NodeStatus = { fill: 'red', shape: 'ring', text: 'status.portInUse' };

class SimulatorController implements Controller {
  private readonly lifetime: Lifetime;
  private readonly status: StatusLine;
  private readonly started: Promise<void>;
  private startFailure: SscError | undefined;
  private lastFailure: SscError | undefined;

  constructor(private readonly context: NodeContext) {
    const { node, settings } = context;
    this.lifetime = new Lifetime(node, optionsIn(settings), settings.yesOrNo('stayOn'));
    this.lifetime.simulation.onPower = () => {
      this.lastFailure = undefined;
      this.status.now();
    };
    this.status = new StatusLine(node, () => this.computeStatus());
    this.started = this.lifetime.started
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
        this.lifetime.simulation.perform(msg);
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

  close(removed: boolean): Promise<unknown> {
    this.status.close();
    return this.lifetime.end(removed);
  }

  private computeStatus(): NodeStatus {
    const { startFailure, lastFailure } = this;
    if (startFailure)
      return startFailure instanceof ListenError && startFailure.portInUse ? PORT_IN_USE : BAD_SETTINGS;
    if (lastFailure) return failureStatus(this.context.RED, lastFailure.code);
    return this.lifetime.simulation.status(this.context.RED);
  }
}

export = (RED: NodeAPI): void => {
  registerNode(RED, 'ssc-simulator', (context) => new SimulatorController(context));
};
