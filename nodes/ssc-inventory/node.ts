import type { NodeAPI } from 'node-red';
import { asSscError, invalid, SscError } from '../../lib/protocol/errors';
import {
  LIST_FORMATS,
  LISTS,
  takeInventory,
  type ListFormat,
  type ListName,
} from '../../lib/bridges/inventory/inventory';
import { type SiteAccess } from '../../lib/site';
import { attachFailures, takeAction, type Done, type Message, type Send } from '../shared/runtime/messages';
import { deviceNameIn } from '../shared/runtime/mute-message';
import { registerNode, type Controller, type NodeContext } from '../shared/runtime/register';
import { siteStatus, useSite } from '../shared/runtime/site-source';
import { StatusLine } from '../shared/runtime/status';

const isGiven = (value: unknown) => value !== undefined && value !== null && value !== '';

class InventoryController implements Controller {
  private readonly list: ListName;
  private readonly format: ListFormat;
  private readonly site: SiteAccess;
  private readonly status: StatusLine;
  private closed = false;

  constructor(private readonly context: NodeContext) {
    this.list = context.settings.choice('list', LISTS);
    this.format = context.settings.choice('format', LIST_FORMATS);
    this.site = useSite(context, { onChange: () => this.status.later() });
    this.status = new StatusLine(context.node, () => siteStatus(context.RED, this.site));
  }

  input(msg: Message, send: Send, done: Done): void {
    const answer = () =>
      this.whenReady(msg, done, () => {
        const { topic, ...result } = takeInventory(this.site, this.list, this.format);
        if (topic !== undefined && !isGiven(msg.topic)) msg.topic = topic;
        send(Object.assign(msg, result));
        done();
      });
    if (takeAction(msg, ['read', 'forget']) !== 'forget') answer();
    else {
      this.whenReady(msg, done, () => {
        const forgotten = this.site.execute({ action: 'forget', target: this.targetToForget(msg) });
        forgotten.then(answer, (error: unknown) => this.failed(msg, done, asSscError(error)));
      });
    }
  }

  failed(msg: Message, done: Done, failure: SscError): void {
    done(attachFailures(msg, [failure]));
  }

  close(): Promise<unknown> {
    this.closed = true;
    this.status.close();
    return this.site.close();
  }

  private whenReady(msg: Message, done: Done, work: () => void): void {
    this.site.whenReady(() => {
      try {
        if (this.closed)
          throw new SscError('SSC_CLOSED', 'The flow stopped before the devices had answered.');
        work();
      } catch (error) {
        this.failed(msg, done, asSscError(error));
      }
    });
  }

  /** A message about a transmitter often names its receiver too, which must then stay. */
  private targetToForget(msg: Message): { ipei: unknown } | { device: string } {
    if (isGiven(msg.ipei)) return { ipei: msg.ipei };
    if (isGiven(msg.device)) return { device: deviceNameIn(msg, this.context, this.site) };
    throw invalid('The message names nothing to forget. Set msg.device, or msg.ipei.');
  }
}

export = (RED: NodeAPI): void => {
  registerNode(RED, 'ssc-inventory', (context) => new InventoryController(context));
};
