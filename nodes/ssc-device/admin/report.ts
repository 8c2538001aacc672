// The report of `speechline check`, for an owner who has no terminal.
import type { KnownModel } from '../../../lib/catalogue/types';
import { inspectHost } from '../../../lib/cli/check/inspect';
import { formatReport } from '../../../lib/cli/check/report';
import { DEFAULT_PACE } from '../../../lib/cli/check/raw-connection';
import { formatEndpoint } from '../../../lib/protocol/endpoint';
import type { ReportReply } from '../../shared/admin/api';
import type { Target } from './probe';

/** Proxies commonly give up on a request after a minute. */
const BUDGET_MS = 45_000;

/** Each check takes one of the device's eight client slots, so a second request joins the check that is running. */
const running = new Map<string, Promise<ReportReply>>();

async function check({ endpoint, gap }: Target, model: KnownModel | undefined): Promise<ReportReply> {
  const pace = { ...DEFAULT_PACE, gap: Math.max(gap, DEFAULT_PACE.gap), budget: BUDGET_MS };
  const found = await inspectHost(endpoint, pace, model, () => undefined);
  if (!found.report) return { report: null };
  found.connection.close();
  return { report: formatReport(found.report) };
}

export function reportOn(target: Target, model: KnownModel | undefined): Promise<ReportReply> {
  const key = formatEndpoint(target.endpoint);
  const reply = running.get(key) ?? check(target, model).finally(() => running.delete(key));
  running.set(key, reply);
  return reply;
}
