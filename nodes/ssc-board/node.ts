import type { NodeAPI } from 'node-red';
import { Board, DEFAULT_PATH, PageFile, parsePath, type Outcome, type Routes } from '../../lib/bridges/board';
import { invalid, type SscError } from '../../lib/protocol/errors';
import { Scope, type SiteAccess } from '../../lib/site';
import { checkReachable, mountBoards } from './board-routes';
import { attachFailures, type Done, type Message } from '../shared/runtime/messages';
import { nodeName } from '../shared/runtime/node-name';
import { registerNode, type Controller, type NodeContext } from '../shared/runtime/register';
import { affectsSiteStatus, siteStatus, useSite } from '../shared/runtime/site-source';
import { StatusLine } from '../shared/runtime/status';

let page: PageFile | undefined;

function reportOf({ action, by, place, problem, device, channel, bay, failure }: Outcome): Message {
  const payload = { action, ok: !failure, code: failure?.code ?? null, message: failure?.message ?? null };
  return {
    topic: action ?? 'invalid',
    payload,
    device,
    channel,
    bay,
    ...place,
    problem,
    by: by.name,
    client: by.client,
  };
}

class BoardController implements Controller {
  private readonly site: SiteAccess;
  private readonly board: Board;
  private readonly status: StatusLine;
  private readonly freePath: () => void;

  constructor(context: NodeContext, routes: Routes) {
    const { RED, node, settings } = context;
    const title = settings.text('name');
    const path = parsePath(settings.text('path', DEFAULT_PATH));
    const control = settings.yesOrNo('control');
    const service = settings.yesOrNo('service');
    checkReachable(RED, path);
    this.site = useSite(context, {
      onChange: (changes) => {
        this.board.changed(changes);
        if (affectsSiteStatus(changes)) this.status.soon();
      },
    });
    this.board = new Board(this.site, {
      title,
      control,
      service,
      page: () => (page ??= new PageFile()),
      onCommand: (outcome) => node.send(reportOf(outcome)),
      warn: (text) => node.warn(text),
    });
    try {
      this.freePath = routes.claim(
        nodeName(context, new Scope(settings.raw('rooms')), 'en'),
        path,
        this.board.handlers,
      );
    } catch (error) {
      void this.site.close();
      throw error;
    }
    this.status = new StatusLine(node, () => siteStatus(RED, this.site));
  }

  input(): void {
    throw invalid('The board takes no messages.');
  }

  failed(msg: Message, done: Done, failure: SscError): void {
    done(attachFailures(msg, [failure]));
  }

  close(): Promise<unknown> {
    this.freePath();
    this.board.close();
    this.status.close();
    return this.site.close();
  }
}

export = (RED: NodeAPI): void => {
  const routes = mountBoards(RED);
  registerNode(RED, 'ssc-board', (context) => new BoardController(context, routes), {
    // The form needs this to link to the board, and Node-RED does not tell its editor.
    settings: { sscBoardAdminRoot: { value: RED.settings.httpAdminRoot ?? '/', exportable: true } },
  });
};
