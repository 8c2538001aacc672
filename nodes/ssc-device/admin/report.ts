// The report of `speechline check`, for an owner who has no terminal.
import type { KnownModel } from '../../../lib/catalogue/types';
import { inspect } from '../../../lib/cli/check/inspect';
import { formatReport } from '../../../lib/cli/check/report';
import { codeOf, DEFAULT_PACE, Wire } from '../../../lib/cli/check/wire';
import { formatEndpoint } from '../../../lib/protocol/endpoint';
import type { ReportReply } from '../../shared/admin/api';
import type { Target } from './probe';

/** Proxies commonly give up on a request after a minute. */
const BUDGET_MS = 45_000;

/** Each check takes one of the device's eight client slots, so a second request joins the check that is running. */
const running = new Map<string, Promise<ReportReply>>();

async function check({ endpoint, gap }: Target, model: KnownModel | undefined): Promise<ReportReply> {
  const pace = { ...DEFAULT_PACE, gap: Math.max(gap, DEFAULT_PACE.gap), budget: BUDGET_MS };
  const wire = await Wire.open(endpoint, pace).catch(codeOf);
  if (typeof wire === 'string') return { report: null };
  try {
    const report = await inspect(wire, endpoint.host, model, () => undefined);
    return { report: report ? formatReport(report) : null };
  } finally {
    wire.close();
  }
}

export function reportOn(target: Target, model: KnownModel | undefined): Promise<ReportReply> {
  const key = formatEndpoint(target.endpoint);
  const reply = running.get(key) ?? check(target, model).finally(() => running.delete(key));
  running.set(key, reply);
  return reply;
}
