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
import { CONTROL_TEXTS } from './control-names';
import { current } from './form';
import { t, translateAdvice, translateCatalogue } from './text';

/** The same code means different things at different routes, so a text for the route comes first. */
function adviceOn(code: string, url: string): string | undefined {
  const route = url.slice(url.lastIndexOf('/') + 1);
  const [status] = /\d+$/.exec(code) ?? [];
  if (status) return translateAdvice('refusal', { status });
  return translateAdvice(`${route}-${code}`) ?? translateAdvice(code);
}

function failureOf(request: JQuery.jqXHR, url = ''): Error {
  if (request.status === 401) return new Error(t('request.forbidden'));
  const { code, message } = (request.responseJSON ?? {}) as Partial<ErrorReply>;
  return new Error((code && adviceOn(code, url)) ?? message ?? t('request.failed'));
}

/** Requests go through jQuery, to which Node-RED adds the user's token and the editor's root. */
function call<Reply>(settings: JQuery.AjaxSettings): Promise<Reply> {
  return new Promise((resolve, reject) => {
    void $.ajax({
      ...settings,
      dataType: 'json',
      success: resolve,
      error: (sent) => reject(failureOf(sent, settings.url)),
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
export async function fetchMethods(model: string): Promise<MethodsReply> {
  const reply = await call<MethodsReply>({ url: ROUTES.methods, data: { model } });
  const optionsOf = ({ options }: ListedMethod) =>
    options?.map((option) => ({ ...option, shown: translateCatalogue('option', option.label) }));
  const methods = reply.methods.map((method) => ({
    ...method,
    description: translateCatalogue('description', method.description),
    options: optionsOf(method),
  }));
  const controls = reply.controls.map((each) => ({
    ...each,
    description: t(CONTROL_TEXTS[each.control]),
    options: optionsOf(each),
  }));
  return { ...reply, methods, controls };
}

export const fetchRooms = (siteId: string) => get<RoomsReply>(siteRoute(encodeURIComponent(siteId), 'rooms'));
export const testDevice = (request: DeviceRequest) => post<TestReply>(ROUTES.test, request);
export const fetchValues = (request: ValuesRequest) => post<ValuesReply>(ROUTES.values, request);
export const searchDevices = (request: SearchRequest) => post<SearchReply>(ROUTES.search, request);
