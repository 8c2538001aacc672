import type { Node, NodeAPI } from 'node-red';
import type { Log } from '../../lib/client';
import { isRecord } from '../../lib/protocol/value';
import { preparePlace, Site, type SiteOptions } from '../../lib/site';

interface Entry {
  readonly site: Site;
  readonly project: string | undefined;
  /** The latest node that has stood for the site. */
  node: Node;
  suspended: Promise<void> | undefined;
}

/** A node within a subflow has an id of its own, and the one that the flows know as its alias. */
const savedId = (node: Node) => (node as Node & { _alias?: string })._alias ?? node.id;

let closeCurrent: (() => unknown) | undefined;

/** Ends the say of all sites in this process, as its exit would. Sites from before a reload must not linger. */
export function closeSites(): void {
  closeCurrent?.();
  closeCurrent = undefined;
}

/** The sites of one Node-RED. They outlive their nodes, so that a deploy loses nothing, whatever the disk does. */
export class Sites {
  private readonly entries = new Map<string, Entry>();

  constructor(
    private readonly RED: NodeAPI,
    /** Called once for each site, before it is first configured. */
    private readonly created: (site: Site, log: Log) => void,
  ) {
    closeSites();
    RED.events.on('flows:started', this.flowsStarted);
    closeCurrent = () => {
      RED.events.removeListener('flows:started', this.flowsStarted);
      for (const { site } of this.entries.values()) site.close();
    };
  }

  /** The site of a node that has started. */
  open(node: Node, options: SiteOptions): Site {
    const project = this.activeProject();
    const key = JSON.stringify([project, node.id]);
    const entry = this.entries.get(key) ?? this.create(key, node, project, options);
    entry.node = node;
    entry.suspended = undefined;
    entry.site.configure(options);
    node.on('close', (done: () => void) => {
      entry.suspended = entry.site.suspend();
      void entry.suspended.then(done);
    });
    return entry.site;
  }

  private create(key: string, node: Node, project: string | undefined, options: SiteOptions): Entry {
    const nodeNow = () => this.entries.get(key)?.node ?? node;
    const log: Log = { log: (text) => nodeNow().log(text), warn: (text) => nodeNow().warn(text) };
    const place = preparePlace(this.RED.settings, project, node.id, log);
    const entry = { site: new Site(options, place, log), project, node, suspended: undefined };
    this.entries.set(key, entry);
    this.created(entry.site, log);
    return entry;
  }

  private readonly flowsStarted = (): void => {
    const ids = new Set<string>();
    this.RED.nodes.eachNode(({ id }) => ids.add(id));
    const exists = (id: string) => ids.has(id) || ids.has(id.slice(id.lastIndexOf('-') + 1));
    const project = this.activeProject();
    for (const [key, { site, node, suspended, ...entry }] of this.entries) {
      if (entry.project !== project) {
        site.close();
        continue;
      }
      site.flowsStarted(exists);
      if (!suspended || ids.has(savedId(node))) continue;
      this.entries.delete(key);
      void suspended.then(() => site.retire());
    }
  };

  private activeProject(): string | undefined {
    const settings = this.RED.settings as unknown as {
      editorTheme?: { projects?: { enabled?: boolean } };
      available?(): boolean;
      get(name: string): unknown;
    };
    const enabled = settings.editorTheme?.projects?.enabled ?? process.env.NODE_RED_ENABLE_PROJECTS;
    const projects = enabled && settings.available?.() ? settings.get('projects') : undefined;
    return isRecord(projects) && typeof projects.activeProject === 'string'
      ? projects.activeProject
      : undefined;
  }
}
