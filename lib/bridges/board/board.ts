import type { IncomingMessage, ServerResponse } from 'node:http';
import { messageOf, SscError, type ErrorCode } from '../../protocol/errors';
import {
  MAX_NOTE_LENGTH,
  MAX_PERSON_LENGTH,
  Scope,
  type Place,
  type Changes,
  type SiteAccess,
} from '../../site';
import { LANGUAGES } from '../../text';
import { carryOut, isTeamAction, type Outcome } from './commands';
import { Feed } from './feed';
import { isFromAnotherSite, NOT_STORED, PAGE_TOKEN, queryOf, refuse, sendJson } from './http';
import { loginOf } from './login';
import type { PageFile } from './page-file';
import type { Handler } from './routes';
import { Viewer } from './viewer';
import { FULL_EVENT, type Answer } from './wire';

export const MAX_VIEWERS = 200;
const MAX_ROOM_PARAMETERS = 50;
const STATUSES: Partial<Record<ErrorCode, number>> = { SSC_INVALID: 400, SSC_NO_DEVICE: 404, SSC_HELD: 409 };

export interface BoardOptions {
  /** Empty for the site's name. */
  readonly title: string;
  readonly control: boolean;
  readonly service: boolean;
  page(): PageFile;
  onCommand(outcome: Outcome): void;
  warn(text: string): void;
}

function scopeOf(request: IncomingMessage): Scope {
  const scope = new Scope(queryOf(request).getAll('room'));
  if (scope.patterns.length <= MAX_ROOM_PARAMETERS) return scope;
  throw new SscError('SSC_INVALID', `An address may name ${MAX_ROOM_PARAMETERS} rooms at most.`);
}

/** A site over HTTP: the page, its stream of changes, its commands, and the state for scripts. */
export class Board {
  /** By their place below the board's path. */
  readonly handlers: Record<string, Handler> = {
    '': this.only('GET', (request, response) => this.sendPage(request, response)),
    state: this.only('GET', (request, response) => this.sendState(request, response)),
    events: this.only('GET', (request, response) => this.stream(request, response)),
    command: this.only('POST', (request, response) => this.command(request, response)),
  };
  private readonly feed: Feed;
  private closed = false;

  constructor(
    private readonly site: SiteAccess,
    private readonly options: BoardOptions,
  ) {
    this.feed = new Feed({
      site,
      facts: () => ({
        type: 'site',
        title: options.title || site.siteName,
        control: options.control,
        service: options.service,
        maxLengths: { name: MAX_PERSON_LENGTH, note: MAX_NOTE_LENGTH },
        ready: site.ready,
        holds: site.holds().map(({ name, since, ok }) => ({ name, since: Date.parse(since), ok })),
        version: options.page().version,
        token: PAGE_TOKEN,
      }),
      failed: (error) => options.warn(`The board could not be brought up to date: ${messageOf(error)}`),
    });
  }

  changed(changes: Changes): void {
    this.feed.changed(changes);
  }

  close(): void {
    this.closed = true;
    this.feed.close();
  }

  private only(method: 'GET' | 'POST', handler: Handler): Handler {
    return (request, response) => {
      try {
        if (request.method === method || (method === 'GET' && request.method === 'HEAD')) {
          handler(request, response);
          return;
        }
        response.setHeader('Allow', method);
        refuse(response, 405, 'SSC_INVALID', `This address takes ${method}.`);
      } catch (error) {
        if (!(error instanceof SscError)) throw error;
        refuse(response, 400, error.code, error.message);
      }
    };
  }

  private sendPage(request: IncomingMessage, response: ServerResponse): void {
    // A page could not tell its user why its stream was refused, so a bad `?room=` is refused here.
    scopeOf(request);
    this.options.page().send(request, response, this.options.control || this.options.service);
  }

  private sendState(request: IncomingMessage, response: ServerResponse): void {
    const { site } = this;
    const scope = scopeOf(request);
    const within = <Item extends Place>(items: Item[]) => items.filter((item) => scope.concerns(item));
    site.whenReady(() => {
      if (this.closed) refuse(response, 503, 'SSC_CLOSED', 'The flow stopped before the site was ready.');
      else if (!response.destroyed) {
        const devices = within(site.devices());
        const channels = devices.flatMap(({ id }) => site.device(id)?.channels ?? []);
        sendJson(response, 200, {
          devices,
          transmitters: within(site.transmitters()),
          problems: within(site.problems()),
          rooms: within(site.readiness()),
          channels: channels.map(({ transmitter, ...channel }) => ({
            ...channel,
            ipei: transmitter?.ipei ?? null,
          })),
          holds: site.holds(),
        });
      }
    });
  }

  private stream(request: IncomingMessage, response: ServerResponse): void {
    const scope = scopeOf(request);
    const wanted = queryOf(request).get('language');
    const language = LANGUAGES.find((each) => each === wanted) ?? this.site.language;
    // A browser that left while a middleware was at work would never give its place back.
    if (response.destroyed) return;
    response.writeHead(200, {
      ...NOT_STORED,
      'Content-Type': 'text/event-stream',
      'X-Accel-Buffering': 'no',
    });
    if (request.method === 'HEAD') response.end();
    else if (this.feed.size >= MAX_VIEWERS) response.end(`event: ${FULL_EVENT}\ndata: ${MAX_VIEWERS}\n\n`);
    else this.feed.add(new Viewer(response, language, scope, loginOf(request)));
  }

  private command(request: IncomingMessage, response: ServerResponse): void {
    const query = queryOf(request);
    const needed = isTeamAction(query.get('action')) ? 'service' : 'control';
    if (!this.options[needed]) {
      refuse(response, 403, 'SSC_BLOCKED', `This board does not allow that. Tick "${needed}" in its node.`);
      return;
    }
    if (isFromAnotherSite(request)) {
      const text = "Commands must come from the board's own page. A proxy must pass on the Host header.";
      refuse(response, 403, 'SSC_BLOCKED', text);
      return;
    }
    const client = request.socket.remoteAddress?.replace(/^::ffff:/, '') ?? null;
    carryOut(this.site, query, { login: loginOf(request), client })
      .then((outcome) => {
        const { failure } = outcome;
        const answer: Answer = failure ? { ok: false, ...failure } : { ok: true };
        sendJson(response, failure ? (STATUSES[failure.code] ?? 502) : 200, answer);
        this.options.onCommand(outcome);
      })
      .catch((error: unknown) => this.options.warn(`A command could not be reported: ${messageOf(error)}`));
  }
}
