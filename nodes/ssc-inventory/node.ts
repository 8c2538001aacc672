import type { NodeAPI } from 'node-red';
import { asSscError, invalid, SscError } from '../../lib/protocol/errors';
import {
  LIST_FORMATS,
  LISTS,
  narrowed,
  ROOM_LISTS,
  takeInventories,
  takeInventory,
  type Inventory,
  type ListFormat,
  type ListName,
} from '../../lib/bridges/inventory/inventory';
import { Scope, type SiteAccess } from '../../lib/site';
import { attachFailures, takeAction, type Done, type Message, type Send } from '../shared/runtime/messages';
import { registerNode, type Controller, type NodeContext } from '../shared/runtime/register';
import { siteStatus, useSite } from '../shared/runtime/site-source';
import { StatusLine } from '../shared/runtime/status';
import { ACTIONS, commandIn, isGiven } from './actions';

function scopeIn(rooms: unknown): Scope {
  const isName = (name: unknown) => typeof name === 'string' || typeof name === 'number';
  if ([rooms].flat().every(isName)) return new Scope(rooms);
  throw invalid('msg.rooms must be the name of a room, or an array of such names.');
}

class InventoryController implements Controller {
  private readonly list: ListName;
  private readonly format: ListFormat;
  private readonly split: boolean;
  private readonly site: SiteAccess;
  private readonly status: StatusLine;
  private closed = false;

  constructor(private readonly context: NodeContext) {
    this.list = context.settings.choice('list', LISTS);
    this.format = context.settings.choice('format', LIST_FORMATS);
    this.split = context.settings.flag('split');
    this.site = useSite(context, { onChange: () => this.status.later() });
    this.status = new StatusLine(context.node, () => siteStatus(context.RED, this.site));
  }

  input(msg: Message, send: Send, done: Done): void {
    const answer = () =>
      this.whenReady(msg, done, () => {
        const lists = this.lists(msg);
        const copies = lists.map((_, index) => (index === 0 ? msg : this.context.RED.util.cloneMessage(msg)));
        lists.forEach(({ topic, ...result }, index) => {
          const copy = copies[index] ?? msg;
          if (topic !== undefined && !isGiven(copy.topic)) copy.topic = topic;
          send(Object.assign(copy, result));
        });
        done();
      });
    const action = takeAction(msg, ['read', ...ACTIONS]) ?? 'read';
    if (action === 'read') answer();
    else {
      this.whenReady(msg, done, () => {
        const carriedOut = this.site.execute(commandIn(action, msg, this.context, this.site));
        carriedOut.then(answer, (error: unknown) => this.failed(msg, done, asSscError(error)));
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

  private lists({ rooms }: Message): Inventory[] {
    const { list, format } = this;
    const isNarrowed = isGiven(rooms) && ROOM_LISTS.some((name) => name === list);
    const site = isNarrowed ? narrowed(this.site, scopeIn(rooms)) : this.site;
    return this.split ? takeInventories(site, list, format) : [takeInventory(site, list, format)];
  }
}

export = (RED: NodeAPI): void => {
  registerNode(RED, 'ssc-inventory', (context) => new InventoryController(context));
};
