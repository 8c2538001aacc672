import type { NodeAPI } from 'node-red';
import type { Actor } from '../../../lib/client';
import { messageOf, printable, SscError } from '../../../lib/protocol/errors';
import { READ_PERMISSION, WRITE_PERMISSION, type ErrorReply } from './api';

export interface RouteRequest {
  readonly params: Readonly<Record<string, unknown>>;
  readonly query: Readonly<Record<string, unknown>>;
  /** Undefined unless JSON was posted. */
  readonly body: unknown;
  /** The logged-in user, if there is one, and the address that the request came from. */
  readonly by: Actor;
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
      const { user } = request as { user?: { username?: string } };
      const by = { source: 'editor', name: user?.username ?? null, client: request.ip ?? null } as const;
      response.json(await answer({ params: request.params, query: request.query, body, by }));
    } catch (error) {
      const code = error instanceof SscError ? error.code : undefined;
      const reply: ErrorReply = { message: printable(messageOf(error), 500), code };
      if (!code) RED.log.error(`${route} failed: ${reply.message}`);
      response.status(code ? 400 : 500).json(reply);
    }
  });
}
