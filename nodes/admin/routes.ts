import type { NodeAPI } from 'node-red';
import { search } from '../../lib/discovery';
import { messageOf, printable, SscError } from '../../lib/protocol/errors';
import type { ErrorReply, MethodsReply, SearchReply } from './api';
import { READ_PERMISSION, ROUTES, WRITE_PERMISSION } from './api';
import { listMethods } from './method-list';
import { foundDevice, liveValues, testDevice } from './probe';
import { RequestBody } from './request-body';

async function searchDevices(body: RequestBody): Promise<SearchReply> {
  const { devices, problems } = await search({ mdns: body.flag('mdns', true), hosts: body.text('hosts') });
  return { devices: devices.map(foundDevice), problems };
}

/** Adds the routes that the editor's forms call. */
export function registerAdminRoutes(RED: NodeAPI): void {
  /** For whatever makes the runtime send a datagram. */
  function trafficRoute(route: string, answer: (body: RequestBody) => Promise<object>): void {
    RED.httpAdmin.post(`/${route}`, RED.auth.needsPermission(WRITE_PERMISSION), async (request, response) => {
      try {
        // A page on another site can post a form here, but not JSON.
        response.json(await answer(new RequestBody(RED, request.is('json') ? request.body : undefined)));
      } catch (error) {
        const reply: ErrorReply = { message: printable(messageOf(error), 500) };
        if (!(error instanceof SscError)) RED.log.error(`${route} failed: ${reply.message}`);
        response.status(error instanceof SscError ? 400 : 500).json(reply);
      }
    });
  }

  RED.httpAdmin.get(`/${ROUTES.methods}`, RED.auth.needsPermission(READ_PERMISSION), (request, response) => {
    const reply: MethodsReply = { methods: listMethods(request.query.model) };
    response.json(reply);
  });
  trafficRoute(ROUTES.test, (body) => testDevice(body.target()));
  trafficRoute(ROUTES.values, (body) => liveValues(body.target(), body.addresses()));
  trafficRoute(ROUTES.search, searchDevices);
}
