import type { NodeAPI } from 'node-red';
import { SscError } from '../../lib/protocol/errors';
import {
  TRANSMITTER_EVENTS,
  transmitterEvents,
  withinScope,
  type Changes,
  type SiteAccess,
  type TransmitterInfo,
} from '../../lib/site';
import { eventWords, transmitterText } from '../shared/runtime/event-text';
import {
  attachFailures,
  clonePart,
  takeAction,
  withoutPayload,
  type Done,
  type Message,
  type Send,
} from '../shared/runtime/messages';
import { registerNode, type Controller, type NodeContext } from '../shared/runtime/register';
import { affectsSiteStatus, siteStatus, useSite } from '../shared/runtime/site-source';
import { StatusLine } from '../shared/runtime/status';

class TransmitterController implements Controller {
  private readonly events: ReadonlySet<string>;
  private readonly site: SiteAccess;
  private readonly status: StatusLine;
  private closed = false;

  constructor(private readonly context: NodeContext) {
    this.events = context.settings.choices('events', TRANSMITTER_EVENTS);
    this.site = useSite(context, { onChange: (changes) => this.changed(changes) });
    this.status = new StatusLine(context.node, () => siteStatus(context.RED, this.site));
  }

  input(msg: Message, send: Send, done: Done): void {
    const { RED } = this.context;
    takeAction(msg, ['read']);
    this.site.whenReady(() => {
      if (this.closed) {
        this.failed(
          msg,
          done,
          new SscError('SSC_CLOSED', 'The flow stopped before the devices had answered.'),
        );
        return;
      }
      const all = this.site.transmitters();
      const sequence = RED.util.generateId();
      all.forEach((transmitter, index) => {
        const answer = { ...this.fieldsOf('read', transmitter, Date.now()), previous: null, late: false };
        const online = transmitter.state !== 'unknown';
        send(
          Object.assign(clonePart(RED, withoutPayload(msg), sequence, index, all.length), answer, { online }),
        );
      });
      done();
    });
  }

  failed(msg: Message, done: Done, failure: SscError): void {
    done(attachFailures(msg, [failure]));
  }

  close(): Promise<unknown> {
    this.closed = true;
    this.status.close();
    return this.site.close();
  }

  private fieldsOf(event: string, transmitter: TransmitterInfo, at: number): Message {
    const { ipei, receiver } = transmitter;
    return {
      event,
      topic: ipei,
      payload: structuredClone(transmitter),
      device: receiver && { ...receiver.device },
      channel: receiver?.channel ?? null,
      at: new Date(at).toISOString(),
      text: transmitterText(eventWords(this.context.RED, this.site.language), event, transmitter),
    };
  }

  private changed(changes: Changes): void {
    for (const change of withinScope(changes.transmitter, this.site.scope)) {
      const { before, after } = change;
      for (const { event, late } of transmitterEvents(change)) {
        if (after && this.events.has(event))
          this.context.node.send({
            ...this.fieldsOf(event, after, change.at),
            previous: structuredClone(before),
            late,
          });
      }
    }
    if (affectsSiteStatus(changes)) this.status.soon();
  }
}

export = (RED: NodeAPI): void => {
  registerNode(RED, 'ssc-transmitter', (context) => new TransmitterController(context));
};
