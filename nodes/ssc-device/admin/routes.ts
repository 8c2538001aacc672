import type { NodeAPI } from 'node-red';
import { addRoute } from '../../shared/admin/add-route';
import { ROUTES } from '../../shared/admin/api';
import { describeModel, knownModel } from './method-list';
import { liveValues, testDevice } from './probe';
import { reportOn } from './report';
import { RequestBody } from './request-body';
import { searchDevices } from './search';

/** Adds the routes that the editor's forms call. */
export function registerAdminRoutes(RED: NodeAPI): void {
  /** A route that makes the runtime send datagrams is a POST, and so needs write permission. */
  function trafficRoute(route: string, answer: (body: RequestBody) => Promise<object>): void {
    addRoute(RED, 'post', route, ({ body }) => answer(new RequestBody(RED, body)));
  }

  addRoute(RED, 'get', ROUTES.methods, ({ query }) => describeModel(query.model));
  trafficRoute(ROUTES.test, (body) => testDevice(body.target()));
  trafficRoute(ROUTES.values, (body) => liveValues(body.target(), body.addresses()));
  trafficRoute(ROUTES.search, searchDevices);
  trafficRoute(ROUTES.report, (body) => reportOn(body.target(), knownModel(body.text('model'))));
}
