import type { NodeAPI } from 'node-red';
import { SscError } from '../../lib/protocol/errors';
import { siteById } from '../runtime/site-source';
import { addRoute } from './add-route';
import { siteRoute, type RoomsReply } from './api';

/** Adds the routes that the forms of a site and its nodes call. */
export function addSiteRoutes(RED: NodeAPI): void {
  addRoute(RED, 'get', siteRoute(':id', 'rooms'), ({ params }): RoomsReply => {
    const site = siteById(RED, String(params.id));
    return { rooms: site instanceof SscError ? [] : site.view.rooms() };
  });
}
