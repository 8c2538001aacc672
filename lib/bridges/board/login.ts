import type { IncomingMessage } from 'node:http';
import { MAX_PERSON_LENGTH, tidyName } from '../../site';

/** Login middlewares put a name, or an object with one, in `request.user`. */
function userOf({ user }: IncomingMessage & { user?: unknown }): unknown {
  if (typeof user !== 'object' || user === null) return user;
  const { username, name } = user as Record<string, unknown>;
  return username ?? name;
}

/** `httpNodeAuth` and proxies check this header, and leave no other trace of the login. */
function basicUserOf({ headers }: IncomingMessage): string | undefined {
  const [, encoded = ''] = /^Basic +(\S+)$/i.exec(headers.authorization ?? '') ?? [];
  return /^([^:]*):/.exec(Buffer.from(encoded, 'base64').toString())?.[1];
}

/** Who is logged in. It labels what they do, and grants nothing. */
export function loginOf(request: IncomingMessage): string | null {
  const user = userOf(request) ?? basicUserOf(request);
  return (typeof user === 'string' && tidyName(user).slice(0, MAX_PERSON_LENGTH)) || null;
}
