import type {
  DeviceRequest,
  ErrorReply,
  ListedMethod,
  MethodsReply,
  RoomsReply,
  SearchReply,
  SearchRequest,
  TestReply,
  ValuesReply,
  ValuesRequest,
} from '../admin/api';
import { ROUTES, siteRoute, WRITE_PERMISSION } from '../admin/api';
import { current } from './form';
import { t, translateCatalogue } from './text';

function failureOf(request: JQuery.jqXHR): Error {
  if (request.status === 401) return new Error(t('request.forbidden'));
  const reply = request.responseJSON as Partial<ErrorReply> | undefined;
  return new Error(reply?.message ?? t('request.failed'));
}

/** Through jQuery, to which Node-RED adds the user's token and the editor's root. */
function call<Reply>(settings: JQuery.AjaxSettings): Promise<Reply> {
  return new Promise((resolve, reject) => {
    void $.ajax({
      ...settings,
      dataType: 'json',
      success: resolve,
      error: (sent) => reject(failureOf(sent)),
    });
  });
}

export function get<Reply>(url: string): Promise<Reply> {
  return call({ url, cache: false });
}

export function post<Reply>(url: string, body: object): Promise<Reply> {
  return call({ url, method: 'POST', contentType: 'application/json', data: JSON.stringify(body) });
}

export function maySendTraffic(): boolean {
  return RED.user.hasPermission(WRITE_PERMISSION);
}

export function requestFor(device: EditorNode): DeviceRequest {
  return {
    id: device.id,
    host: current(device, 'host'),
    port: current(device, 'port'),
    timeout: current(device, 'timeout'),
    gap: current(device, 'gap'),
  };
}

/** The methods of a model, or of all families for anything that is not a known model. */
export async function fetchMethods(model: string): Promise<readonly ListedMethod[]> {
  const { methods } = await call<MethodsReply>({ url: ROUTES.methods, data: { model } });
  return methods.map((method) => ({
    ...method,
    description: translateCatalogue('description', method.description),
    options: method.options?.map((option) => ({
      ...option,
      shown: translateCatalogue('option', option.label),
    })),
  }));
}

export const fetchRooms = (siteId: string) => get<RoomsReply>(siteRoute(encodeURIComponent(siteId), 'rooms'));
export const testDevice = (request: DeviceRequest) => post<TestReply>(ROUTES.test, request);
export const fetchValues = (request: ValuesRequest) => post<ValuesReply>(ROUTES.values, request);
export const searchDevices = (request: SearchRequest) => post<SearchReply>(ROUTES.search, request);
