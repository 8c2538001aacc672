import type { IncomingMessage, ServerResponse } from 'node:http';
import { unescape } from 'node:querystring';
import { invalid, quote } from '../../protocol/errors';
import { joinPaths } from './path';

export type Handler = (request: IncomingMessage, response: ServerResponse) => void;

/** Letter case and a final slash do not count, as with Node-RED's own routes. */
const keyOf = (path: string) => joinPaths(path).normalize('NFC').toLowerCase();

/** Which board answers where. Express cannot take a route back, so it gets one that asks this table. */
export class Routes {
  private readonly table = new Map<string, { owner: string; handler: Handler }>();

  find({ url = '' }: IncomingMessage): Handler | undefined {
    if (this.table.size === 0) return undefined;
    return this.table.get(keyOf(unescape(url.replace(/\?.*/s, ''))))?.handler;
  }

  /** Takes all of these places below a path, or throws. Gives the function that frees them. */
  claim(owner: string, path: string, handlers: Record<string, Handler>): () => void {
    const places = Object.entries(handlers).map(([name, handler]) => {
      const key = keyOf(`${path}/${name}`);
      const rival = this.table.get(key)?.owner;
      if (rival === undefined) return { key, handler };
      throw invalid(
        `The board ${quote(rival)} already answers at ${quote(key)}. Give this one another path.`,
      );
    });
    for (const { key, handler } of places) this.table.set(key, { owner, handler });
    return () => {
      for (const { key } of places.splice(0)) this.table.delete(key);
    };
  }
}
