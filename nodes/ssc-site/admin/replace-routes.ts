import type { NodeAPI } from 'node-red';
import { describeValue } from '../../../lib/catalogue/describe';
import type { Catalogue, Method } from '../../../lib/catalogue/types';
import { formatEndpoint } from '../../../lib/protocol/endpoint';
import { invalid, printable, SscError } from '../../../lib/protocol/errors';
import { isRecord, type Value } from '../../../lib/protocol/value';
import {
  carryOutReplacement,
  catalogueOf,
  deviceOf,
  hasAddressOf,
  previewReplacement,
  savesOf,
  standingOf,
  successorsOf,
  type Comparison,
  type Replacement,
} from '../../../lib/backup';
import { hasRoom, longName, type DeviceView, type Site } from '../../../lib/site';
import { siteById } from '../../shared/runtime/site-source';
import { addRoute, type RouteRequest } from '../../shared/admin/add-route';
import { siteRoute } from '../../shared/admin/api';
import type {
  LeftRow,
  PreviewReply,
  ReplaceReply,
  SettingRow,
  ShownValue,
  SuccessorsReply,
  Unit,
} from './replace-api';

function textIn(fields: unknown, name: string): string {
  const value = isRecord(fields) ? fields[name] : undefined;
  if (typeof value === 'string') return value;
  throw invalid(`The request must give "${name}" as text.`);
}

function runningSite(RED: NodeAPI, { params }: RouteRequest): Site {
  const site = siteById(RED, textIn(params, 'id'));
  if (site instanceof SscError) throw site;
  if (site.running) return site;
  throw new SscError('SSC_NO_DEVICE', 'The site is not running, because no deployed node uses it.');
}

function replacementIn({ body }: RouteRequest): Replacement {
  const savedAt = textIn(body, 'savedAt');
  const confirmed = isRecord(body) ? body.confirmed : undefined;
  if (confirmed !== undefined && typeof confirmed !== 'boolean')
    throw invalid('The request must give "confirmed" as true or false.');
  return {
    old: textIn(body, 'old'),
    successor: textIn(body, 'successor'),
    savedAt: savedAt || undefined,
    confirmed,
  };
}

function unitOf(view: DeviceView): Unit {
  const { id, name, serial, host, port, model } = view.device;
  const room = hasRoom(view) ? longName(view) : null;
  const address = host === null || port === null ? null : formatEndpoint({ host, port });
  const label = model === null ? '' : catalogueOf(view).label;
  return { id, name, label, serial, address, room, channels: view.channels.length };
}

function shown(method: Method | undefined, value: Value | undefined): ShownValue | undefined {
  if (value === undefined || value === null) return undefined;
  const isOption = method?.options?.some((option) => option.value === value);
  const kind = typeof value === 'boolean' ? 'flag' : isOption ? 'option' : 'text';
  return { kind, text: describeValue(method, value) };
}

function rowOf(catalogue: Catalogue, address: string, saved?: Value, found?: Value): SettingRow {
  const method = catalogue.find(address);
  const channel = catalogue.channels > 1 ? /\/[rt]x(\d)\//.exec(address)?.[1] : undefined;
  return {
    address,
    description: method?.description ?? address,
    channel: channel === undefined ? null : Number(channel),
    saved: shown(method, saved),
    found: shown(method, found),
  };
}

function leftOf(catalogue: Catalogue, comparison: Comparison | undefined): LeftRow[] {
  const { pending = [], skipped = [] } = comparison ?? {};
  const left = [...pending.map((each) => ({ ...each, reason: 'pending' as const })), ...skipped];
  return left.map(({ address, saved, reason }) => ({ ...rowOf(catalogue, address, saved), reason }));
}

export function addReplaceRoutes(RED: NodeAPI): void {
  addRoute(RED, 'get', siteRoute(':id', 'successors'), (request): SuccessorsReply => {
    const site = runningSite(RED, request);
    const old = deviceOf(site, textIn(request.query, 'old'));
    const successors = successorsOf(site, old.device.id).map((view) => ({
      ...unitOf(view),
      ...standingOf(site, old, view),
      hasOldAddress: hasAddressOf(view, old),
      sameFamily: catalogueOf(view).family === catalogueOf(old).family,
      inUse: !hasAddressOf(view, old) && (view.line !== null || view.channels.some(({ linked }) => linked)),
    }));
    return {
      old: unitOf(old),
      saves: savesOf(site, old.device.id).map(({ savedAt }) => savedAt),
      successors,
    };
  });

  addRoute(RED, 'post', siteRoute(':id', 'replace-preview'), async (request): Promise<PreviewReply> => {
    const site = runningSite(RED, request);
    const replacement = replacementIn(request);
    const catalogue = catalogueOf(deviceOf(site, replacement.old));
    const comparison = await previewReplacement(site, replacement);
    const differences = (comparison?.differences ?? []).map(({ address, saved, found }) =>
      rowOf(catalogue, address, saved, found),
    );
    return { differences, left: leftOf(catalogue, comparison) };
  });

  addRoute(RED, 'post', siteRoute(':id', 'replace'), async (request): Promise<ReplaceReply> => {
    const site = runningSite(RED, request);
    const replacement = replacementIn(request);
    const catalogue = catalogueOf(deviceOf(site, replacement.old));
    const restored = await carryOutReplacement(site, replacement, request.by);
    const failures = (restored?.failures ?? []).map(({ address, message }) => ({
      ...rowOf(
        catalogue,
        address ?? '',
        restored?.differences.find((each) => each.address === address)?.saved,
      ),
      message,
    }));
    if (failures.length === 0) {
      const node = RED.nodes.getNode(textIn(request.params, 'id')) as ReturnType<
        typeof RED.nodes.getNode
      > | null;
      node?.log(`${printable(replacement.successor)} has replaced ${printable(replacement.old)}.`);
    }
    return { failures, written: restored?.written ?? 0, left: leftOf(catalogue, restored) };
  });
}
