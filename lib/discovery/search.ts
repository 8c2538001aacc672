import type { DeviceInfo } from '../client';
import { Discovery } from './discovery';
import { parseHosts } from './hosts';
import type { ProblemCause } from './problems';

export interface SearchOptions {
  readonly mdns: boolean;
  /** As in the `hosts` setting of `ssc-discover`. */
  readonly hosts?: unknown;
  /** How long to wait for answers. The time that it takes to probe each of `hosts` once comes on top. */
  readonly durationMs?: number;
}

export interface SearchResult {
  /** Sorted by name, then address. */
  readonly devices: DeviceInfo[];
  readonly problems: string[];
  /** The cause of each of `problems`. */
  readonly causes: ProblemCause[];
}

const collator = new Intl.Collator('en', { numeric: true });

function byName(a: DeviceInfo, b: DeviceInfo): number {
  return collator.compare(a.name, b.name) || collator.compare(a.host, b.host) || a.port - b.port;
}

/** Searches once. Without mDNS it ends as soon as every host has answered or used up its tries. */
export async function search(options: SearchOptions): Promise<SearchResult> {
  const { mdns, durationMs } = options;
  const hosts = parseHosts(options.hosts);
  const problems = [...hosts.problems];
  const causes = hosts.leftOut.map((detail): ProblemCause => ({ kind: 'hostsEntry', detail }));
  if (!mdns && hosts.endpoints.length === 0) return { devices: [], problems, causes };
  const finished = await new Promise<Discovery>((resolve) => {
    const discovery: Discovery = new Discovery(
      { mdns, hosts: hosts.endpoints, family: 'all', firstSearchMs: durationMs },
      {
        onChange: () => {
          if (discovery.settled) resolve(discovery);
        },
        onProblem: (text, cause) => {
          problems.push(text);
          causes.push(cause);
        },
      },
    );
  });
  await finished.close();
  return { devices: finished.devices.sort(byName), problems, causes };
}
