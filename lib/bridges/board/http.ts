import { randomUUID } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { ErrorCode } from '../../protocol/errors';
import type { Answer } from './wire';

export const NOT_STORED = { 'Cache-Control': 'no-store, no-transform', 'X-Content-Type-Options': 'nosniff' };

export function sendJson(response: ServerResponse, status: number, body: object): void {
  // A middleware may have answered already, for instance when its own time limit passed.
  if (response.headersSent) return;
  response.writeHead(status, { ...NOT_STORED, 'Content-Type': 'application/json; charset=utf-8' });
  response.end(JSON.stringify(body));
}

export function refuse(response: ServerResponse, status: number, code: ErrorCode, message: string): void {
  sendJson(response, status, { ok: false, code, message } satisfies Answer);
}

export function queryOf({ url = '' }: IncomingMessage): URLSearchParams {
  return new URLSearchParams(/\?.*/s.exec(url)?.[0]);
}

/** The stream carries it, and a browser lets no other site's page read the stream. */
export const PAGE_TOKEN = randomUUID();

const withoutPort = (host: string) => host.replace(/:\d+$/, '');

/**
 * Judges by the two headers that a page cannot set, so that no CORS setting opens a way round it. Browsers
 * send the first only over HTTPS and to localhost. A request with neither is not from a page at all.
 */
export function isFromAnotherSite(request: IncomingMessage): boolean {
  const { origin, host = '', 'sec-fetch-site': site } = request.headers;
  if (site !== undefined) return site !== 'same-origin';
  if (origin === undefined) return false;
  const [from, to] = [origin.toLowerCase().replace(/^https?:\/\//, ''), host.toLowerCase()];
  if (from === to) return false;
  // A proxy may drop or change the port. The token then tells the board from a site on another port.
  return withoutPort(from) !== withoutPort(to) || queryOf(request).get('token') !== PAGE_TOKEN;
}
