import type { NodeAPI } from 'node-red';
import type { Actor } from '../../../lib/client';
import { invalid, quote, SscError } from '../../../lib/protocol/errors';
import { isRecord } from '../../../lib/protocol/value';
import { placeOf, type Site } from '../../../lib/site';
import { siteById } from '../../shared/runtime/site-source';
import { addRoute } from '../../shared/admin/add-route';
import { siteRoute, type RoomsReply } from '../../shared/admin/api';
import type { LetGoReply, SiteAction, SiteOverview } from './api';
import { NOTHING, overviewOf } from './overview';

type Body = Readonly<Record<string, unknown>>;

function textIn(body: Body, key: string): string {
  const value = body[key];
  if (typeof value === 'string' && value !== '') return value;
  throw invalid(`The request needs "${key}" as text, not ${quote(value)}.`);
}

async function identify(site: Site, body: Body, by: Actor): Promise<object> {
  const { unit } = body;
  if (unit !== undefined && typeof unit !== 'number')
    throw invalid(`The "unit" must be the number of a channel or bay, not ${quote(unit)}.`);
  await site.execute({
    action: 'identify',
    target: { device: textIn(body, 'device'), unit },
    by,
    issuedAt: performance.now(),
  });
  return {};
}

async function forget(site: Site, body: Body, by: Actor): Promise<object> {
  const target = body.ipei === undefined ? { device: textIn(body, 'device') } : { ipei: body.ipei };
  await site.execute({ action: 'forget', target, by, issuedAt: performance.now() });
  return {};
}

/** The name is the logged-in user's, else the one that was typed. */
function signed(body: Body, by: Actor): { by: Actor; note: unknown; issuedAt: number } {
  const name = by.name ?? (body.name === undefined || body.name === '' ? null : textIn(body, 'name'));
  return { by: { ...by, name }, note: body.note, issuedAt: performance.now() };
}

const aboutProblem =
  (action: 'acknowledge' | 'unacknowledge') => async (site: Site, body: Body, by: Actor) => {
    await site.execute({ action, target: { problem: textIn(body, 'problem') }, ...signed(body, by) });
    return {};
  };

const aboutRoom = (action: 'pause' | 'resume') => async (site: Site, body: Body, by: Actor) => {
  await site.execute({
    action,
    target: { roomId: textIn(body, 'room') },
    until: body.until,
    ...signed(body, by),
  });
  return {};
};

async function endHold(site: Site, body: Body, by: Actor): Promise<LetGoReply> {
  const { text, payload } = await site.endHold(textIn(body, 'hold'), by);
  return { ok: payload.ok, confirmed: payload.confirmed, text };
}

/** Adds the routes that the forms of a site and its nodes call. */
export function addSiteRoutes(RED: NodeAPI): void {
  const isDeployed = (id: string) => (RED.nodes.getNode(id) as { type: string } | null)?.type === 'ssc-site';

  function addAction(name: SiteAction, act: (site: Site, body: Body, by: Actor) => Promise<object>): void {
    addRoute(RED, 'post', siteRoute(':id', name), ({ params, body, by }) => {
      const id = String(params.id);
      if (!isDeployed(id)) throw new SscError('SSC_NO_DEVICE', 'The site is not deployed.');
      const site = siteById(RED, id);
      if (site instanceof SscError) throw site;
      if (!isRecord(body)) throw invalid('The request must be a JSON object.');
      return act(site, body, by);
    });
  }

  addRoute(RED, 'get', siteRoute(':id', 'rooms'), ({ params }): RoomsReply => {
    const site = siteById(RED, String(params.id));
    const places = site instanceof SscError ? [] : site.view.places();
    const hasBuildings = places.some(({ building }) => building !== null);
    return { rooms: places.map(({ name }) => name), ...(hasBuildings && { places: places.map(placeOf) }) };
  });
  addRoute(RED, 'get', siteRoute(':id', 'overview'), ({ params, query }): SiteOverview => {
    const id = String(params.id);
    if (!isDeployed(id)) return { state: 'absent', ...NOTHING };
    const site = siteById(RED, id);
    if (site instanceof SscError) return { state: 'invalid', reason: site.message, ...NOTHING };
    return overviewOf(site, query.language === 'de' ? 'de' : 'en');
  });
  addAction('identify', identify);
  addAction('forget', forget);
  addAction('let-go', endHold);
  for (const action of ['acknowledge', 'unacknowledge'] as const) addAction(action, aboutProblem(action));
  for (const action of ['pause', 'resume'] as const) addAction(action, aboutRoom(action));
}
