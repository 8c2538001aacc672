// Puts the boards behind Node-RED's `httpNodeRoot`, `httpNodeAuth` and `httpNodeMiddleware`.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { unescape } from 'node:querystring';
import type { NodeAPI } from 'node-red';
import { joinPaths, Routes } from '../../lib/bridges/board';
import { invalid, quote } from '../../lib/protocol/errors';

type Request = IncomingMessage & { cookies?: Record<string, string> };
type Middleware = (request: Request, response: ServerResponse, next: (skip?: 'route') => void) => void;

interface HttpSettings {
  httpNodeRoot?: string | false;
  httpAdminRoot?: string | false;
  disableEditor?: boolean;
  httpNodeMiddleware?: unknown;
}

/** The HTTP In node gives `httpNodeMiddleware` the cookies, so a login that is written for it expects them. */
function cookiesOf({ headers }: Request): Record<string, string> {
  const pairs = [...(headers.cookie ?? '').matchAll(/([^=;\s]+)=\s*"?([^;"]*)/g)].reverse();
  return Object.fromEntries(pairs.map(([, name = '', value = '']) => [name, unescape(value.trim())]));
}

/** Adds one route for good, by means that Express 4 and 5 have in common. Deploys change only its table. */
export function mountBoards(RED: NodeAPI): Routes {
  const routes = new Routes();
  const { httpNodeMiddleware: own } = RED.settings as HttpSettings;
  const enter: Middleware = (request, response, next) => {
    if (!routes.find(request)) {
      next('route');
      return;
    }
    // The editor's API allows every origin, on all requests that pass it on their way here.
    response.removeHeader('Access-Control-Allow-Origin');
    request.cookies ??= cookiesOf(request);
    next();
  };
  const answer: Middleware = (request, response, next) => {
    // A deploy may have come while a middleware was at work.
    const handler = routes.find(request);
    if (handler) handler(request, response);
    else next();
  };
  const between = typeof own === 'function' || Array.isArray(own) ? ([own].flat() as Middleware[]) : [];
  RED.httpNode.all(/^/, enter, ...between, answer);
  return routes;
}

/** Throws if Node-RED's settings leave no way to a board at this path. */
export function checkReachable(RED: NodeAPI, path: string): void {
  const { httpNodeRoot = '/', httpAdminRoot = '/', disableEditor } = RED.settings as HttpSettings;
  if (httpNodeRoot === false)
    throw invalid("Node-RED's setting httpNodeRoot is false, so no node can serve a page.");
  const address = joinPaths(httpNodeRoot, path);
  if (
    httpAdminRoot !== false &&
    !disableEditor &&
    address.toLowerCase() === joinPaths(httpAdminRoot).toLowerCase()
  )
    throw invalid(`The editor is at ${quote(address)}. Choose another path, or move it with httpAdminRoot.`);
}
