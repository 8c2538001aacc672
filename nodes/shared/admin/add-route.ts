import type { NodeAPI } from 'node-red';
import { messageOf, printable, SscError } from '../../../lib/protocol/errors';
import { READ_PERMISSION, WRITE_PERMISSION, type ErrorReply } from './api';

export interface RouteRequest {
  readonly params: Readonly<Record<string, unknown>>;
  readonly query: Readonly<Record<string, unknown>>;
  /** Undefined unless JSON was posted. */
  readonly body: unknown;
}

/**
 * Adds a route for the editor. Use `post`, which needs write permission, for whatever changes something or
 * sends a datagram. An `SscError` that `answer` throws reaches the form as its message.
 */
export function addRoute(
  RED: NodeAPI,
  method: 'get' | 'post',
  route: string,
  answer: (request: RouteRequest) => object | Promise<object>,
): void {
  const permitted = RED.auth.needsPermission(method === 'get' ? READ_PERMISSION : WRITE_PERMISSION);
  RED.httpAdmin[method](`/${route}`, permitted, async (request, response) => {
    try {
      // A page on another site can post a form here, but not JSON.
      const body: unknown = request.is('json') ? request.body : undefined;
      response.json(await answer({ params: request.params, query: request.query, body }));
    } catch (error) {
      const code = error instanceof SscError ? error.code : undefined;
      const reply: ErrorReply = { message: printable(messageOf(error), 500), code };
      if (!code) RED.log.error(`${route} failed: ${reply.message}`);
      response.status(code ? 400 : 500).json(reply);
    }
  });
}
