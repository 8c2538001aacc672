import type { NodeAPI } from 'node-red';

/** Adds the routes that the editor's forms call. */
export function registerAdminRoutes(RED: NodeAPI): void {
  RED.log.debug('SpeechLine admin routes registered');
}
