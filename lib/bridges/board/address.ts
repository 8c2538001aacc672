import { formatEndpoint } from '../../protocol/endpoint';
import { DEFAULT_PORT } from '../../protocol/osc';
import type { SiteDeviceInfo } from '../../site';

/** With its port, unless that is the usual one. */
export function addressOf({ host, port }: SiteDeviceInfo): string | null {
  return host === null || port === null || port === DEFAULT_PORT ? host : formatEndpoint({ host, port });
}
