import type { Node, NodeAPI, NodeDef } from 'node-red';
import { asSscError, type SscError } from '../../../lib/protocol/errors';
import { attachFailures, clearResults, type Done, type Message, type Send } from './messages';
import type { NodeContext } from './node-context';
import { Settings } from './settings';
import { reportToSite } from './site-source';
import { BAD_SETTINGS, StatusLine, useWordsInSubflow } from './status';
import { variablesOf } from './variables';

export type { NodeContext };

export interface Controller {
  /** What it throws is passed to `failed`. */
  input(msg: Message, send: Send, done: Done): void;
  failed(msg: Message, done: Done, failure: SscError): void;
  /** `removed` means that the node was deleted or disabled, not restarted. */
  close(removed: boolean): Promise<unknown>;
}

/** Stands in for a node whose settings are unusable, so that each message still gets an error. */
function broken(context: NodeContext, failure: SscError): Controller {
  const { node } = context;
  node.error(failure.message);
  const site = reportToSite(context, failure);
  const status = new StatusLine(node, () => BAD_SETTINGS);
  const fail = (msg: Message, done: Done) => done(attachFailures(msg, [failure]));
  return {
    input: (msg, _send, done) => fail(msg, done),
    failed: fail,
    close() {
      status.close();
      return site?.close() ?? Promise.resolve();
    },
  };
}

/**
 * Node-RED copies a message for each further wire and for Catch and Complete nodes, and throws if it is nested too
 * deeply. We answer from timers and sockets, where that would end the process.
 */
export function guarded<Args extends unknown[]>(
  node: Node,
  pass: (...args: Args) => void,
): (...args: Args) => void {
  return (...args) => {
    try {
      pass(...args);
    } catch (error) {
      node.error(`A message could not be passed on: ${asSscError(error).message}`);
    }
  };
}

/** Registers a node type. `create` must read all settings before it opens anything, as that may throw. */
export function registerNode(
  RED: NodeAPI,
  type: string,
  create: (context: NodeContext) => Controller,
  options?: Parameters<NodeAPI['nodes']['registerType']>[2],
): void {
  RED.nodes.registerType(
    type,
    function (this: Node, config: NodeDef) {
      RED.nodes.createNode(this, config);
      useWordsInSubflow(RED, this);
      let controller: Controller;
      const context = { RED, node: this, settings: new Settings(config, variablesOf(RED, this)) };
      try {
        controller = create(context);
      } catch (error) {
        controller = broken(context, asSscError(error));
      }
      this.on('input', (received, unguardedSend, unguardedDone) => {
        const [send, done] = [guarded(this, unguardedSend), guarded(this, unguardedDone)];
        const msg = received as Message;
        clearResults(msg);
        try {
          controller.input(msg, send, done);
        } catch (error) {
          controller.failed(msg, done, asSscError(error));
        }
      });
      this.on('close', (removed: boolean, done: () => void) => {
        controller.close(removed).then(
          () => done(),
          (error: unknown) => {
            this.error(asSscError(error).message);
            done();
          },
        );
      });
    },
    options,
  );
}
