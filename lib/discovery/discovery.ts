import { directory, type DeviceInfo, type DirectoryChange } from '../client';
import { formatEndpoint, type Endpoint } from '../protocol/endpoint';
import { Candidate, type CandidateHost } from './candidate';
import { MAX_HOSTS } from './hosts';
import { withModel, type Identity } from './identity-query';
import { MdnsBrowser } from './mdns-browser';
import { inFamily, type DiscoveryListener, type DiscoveryOptions } from './options';
import { Pacer, PROBES_PER_SECOND } from './pacer';
import { reportOnce } from './problems';
import { describeDevice, DiscoveredDevices } from './discovered-devices';
import { ProbeSockets } from './sockets';

export const FIRST_SEARCH_MS = 3000;
const CHECK_MS = 10_000;
/** For other products, and for the second address of a known device. */
const RARE_CHECK_MS = 60_000;
/** Per entry of `hosts`: a large list is swept at ten probes a second on average. */
const SWEEP_MS_PER_HOST = 100;
/** A missing device may be restarting to take a new address, so for a while the sweep is ten times as fast. */
const URGENT_MS = 120_000;
const URGENT_SWEEP_MS_PER_HOST = 10;
const SEARCH_GAP_MS = 2000;
/** An address from mDNS is dropped when it has been neither announced nor answering for this long. */
const ANNOUNCEMENT_LIFE_MS = 150_000;

function sweepMs(hosts: readonly Endpoint[]): number {
  return (1000 * hosts.length) / PROBES_PER_SECOND;
}

/** Keeps looking for devices, and follows those it knows, until closed. */
export class Discovery {
  private readonly discovered = new DiscoveredDevices<Candidate>();
  private readonly candidates = new Map<string, Candidate>();
  /** When each candidate that came from mDNS was last announced or answered. */
  private readonly lastHeard = new Map<Candidate, number>();
  /** The candidates from `hosts` that have yet to end their first round. */
  private readonly untried = new Set<Candidate>();
  private readonly listed: CandidateHost;
  private readonly announced: CandidateHost;
  private readonly browser: MdnsBrowser | undefined;
  /** The candidates whose present unit has been passed to `onAnswer`. */
  private readonly reported = new WeakSet<Candidate>();
  private readonly stopListening = directory.listen((change) => this.directoryChanged(change));
  private firstSearch: NodeJS.Timeout | undefined;
  private searchTimer: NodeJS.Timeout | undefined;
  private urgentUntil = 0;
  private nextSearchAt = 0;

  constructor(
    private readonly options: DiscoveryOptions,
    private readonly listener: DiscoveryListener,
  ) {
    const report = reportOnce((text, cause) => listener.onProblem(text, cause));
    const sockets = new ProbeSockets(report);
    this.listed = {
      sockets,
      report,
      announced: false,
      pacer: new Pacer(() => sockets.congested),
      hasKnownDevice: (candidate) => this.discovered.hasKnownDevice(candidate),
      onResult: (candidate, identity) => this.takeResult(candidate, identity),
    };
    // Listed and announced addresses each have a pacer, so that a flood of one kind cannot delay the other.
    this.announced = { ...this.listed, announced: true, pacer: new Pacer(() => sockets.congested) };
    const { firstSearchMs = FIRST_SEARCH_MS } = options;
    this.firstSearch = setTimeout(() => this.settle(), firstSearchMs + sweepMs(options.hosts));
    for (const endpoint of options.hosts) this.untried.add(this.addCandidate(endpoint, this.listed));
    for (const device of options.known ?? []) this.remember(device);
    if (!options.mdns) return;
    this.browser = new MdnsBrowser(
      {
        announced: (endpoint) => this.takeAnnouncement(endpoint),
        answers: (endpoint) => this.candidates.get(formatEndpoint(endpoint))?.answering === true,
      },
      report,
    );
  }

  /** Every known device, whether it answers or not. */
  get devices(): DeviceInfo[] {
    return this.discovered.devices;
  }

  get size(): number {
    return this.discovered.size;
  }

  /** How many of the known devices do not answer. */
  get silent(): number {
    return this.discovered.silent;
  }

  /** Whether the first search is over. */
  get settled(): boolean {
    return this.firstSearch === undefined;
  }

  /** Makes a unit unknown, so that it is found anew if it answers. */
  forget(serial: string): void {
    for (const candidate of this.candidates.values()) {
      if (candidate.identity?.serial !== serial) continue;
      candidate.identity = undefined;
      candidate.hurry();
    }
    if (this.discovered.forget(serial)) this.listener.onChange();
  }

  async close(): Promise<void> {
    this.stopListening();
    clearTimeout(this.firstSearch);
    clearTimeout(this.searchTimer);
    for (const candidate of this.candidates.values()) candidate.close();
    this.candidates.clear();
    this.listed.pacer.close();
    this.announced.pacer.close();
    await Promise.all([this.browser?.close(), this.listed.sockets.close()]);
  }

  private addCandidate(endpoint: Endpoint, host: CandidateHost): Candidate {
    const candidate = new Candidate(endpoint, host);
    this.candidates.set(candidate.key, candidate);
    return candidate;
  }

  private remember({ host, port, product, serial, firmware, name }: DeviceInfo): void {
    const endpoint = { host, port };
    let candidate = this.candidates.get(formatEndpoint(endpoint));
    if (!candidate) {
      // Like an announced address, it is dropped some time after its unit has left it.
      candidate = this.addCandidate(endpoint, this.announced);
      this.lastHeard.set(candidate, performance.now());
      this.untried.add(candidate);
    }
    const identity = withModel({ product, serial, firmware, name });
    candidate.identity ??= identity;
    this.discovered.remember(candidate, identity);
  }

  /** Connections notice an outage or a swap within seconds, so their addresses need no probes. */
  private directoryChanged({ kind, key, serial }: DirectoryChange): void {
    const candidate = this.candidates.get(key);
    if (!candidate) return;
    if (kind === 'lost') candidate.conclude(undefined);
    const isNews = kind === 'answered' && (!candidate.answering || candidate.identity?.serial !== serial);
    if (isNews && !candidate.askDirectory()) candidate.hurry();
  }

  private takeAnnouncement(endpoint: Endpoint): void {
    const known = this.candidates.get(formatEndpoint(endpoint));
    if (known) {
      this.keepAlive(known);
      if (!known.answering) known.hurry();
    } else if (this.lastHeard.size < MAX_HOSTS || this.makeRoom()) {
      this.lastHeard.set(this.addCandidate(endpoint, this.announced), performance.now());
    }
  }

  /** Moves the candidate to the end, so that the map stays in order of age. */
  private keepAlive(candidate: Candidate): void {
    if (this.lastHeard.delete(candidate)) this.lastHeard.set(candidate, performance.now());
  }

  /** Drops the stalest announcement, so that a flood cannot lock real devices out. */
  private makeRoom(): boolean {
    for (const candidate of this.lastHeard.keys()) {
      if (this.discovered.hasKnownDevice(candidate)) continue;
      this.drop(candidate);
      return true;
    }
    return false;
  }

  private drop(candidate: Candidate): void {
    candidate.close();
    this.lastHeard.delete(candidate);
    this.candidates.delete(candidate.key);
  }

  private takeResult(candidate: Candidate, identity: Identity | undefined): number {
    const { size, silent } = this.discovered;
    const rest = identity ? this.takeAnswer(candidate, identity) : this.takeSilence(candidate);
    if (size !== this.discovered.size || silent !== this.discovered.silent) this.listener.onChange();
    if (this.untried.delete(candidate) && this.untried.size === 0 && !this.options.mdns) this.settle();
    return rest;
  }

  private takeAnswer(candidate: Candidate, identity: Identity): number {
    this.keepAlive(candidate);
    const before = candidate.identity;
    if (before?.serial !== identity.serial || before.product !== identity.product)
      this.reported.delete(candidate);
    if (!this.reported.has(candidate)) {
      this.reported.add(candidate);
      this.listener.onAnswer?.(describeDevice(candidate.endpoint, identity));
    }
    if (!inFamily(identity.model, this.options.family)) {
      if (this.discovered.hasKnownDevice(candidate)) this.searchElsewhere();
      this.discovered.vacate(candidate);
      return RARE_CHECK_MS;
    }
    const hadKnownDevice = this.discovered.hasKnownDevice(candidate);
    const result = this.discovered.answered(candidate, identity);
    if (hadKnownDevice && result?.isNew !== false) this.searchElsewhere();
    if (!result) {
      // This is a second address or an unnoticed move. Probing the first address shows which.
      if (!candidate.answering || before?.serial !== identity.serial)
        this.discovered.addressOf(identity)?.hurry();
      return RARE_CHECK_MS;
    }
    if (result.isNew) this.listener.onFound?.(result.device);
    // The jitter keeps devices that were found together from being checked together for ever.
    return CHECK_MS * (1 + Math.random() / 10);
  }

  private takeSilence(candidate: Candidate): number {
    if (this.discovered.fellSilent(candidate)) this.searchElsewhere();
    if (this.discovered.hasKnownDevice(candidate)) return CHECK_MS;
    const heard = this.lastHeard.get(candidate);
    if (heard !== undefined) {
      if (performance.now() - heard > ANNOUNCEMENT_LIFE_MS) this.drop(candidate);
      return CHECK_MS;
    }
    const urgent = this.discovered.silent > 0 && performance.now() < this.urgentUntil;
    const perHost = urgent ? URGENT_SWEEP_MS_PER_HOST : SWEEP_MS_PER_HOST;
    return Math.max(CHECK_MS, this.options.hosts.length * perHost);
  }

  /** Looks everywhere else for a device that has left its address. */
  private searchElsewhere(): void {
    this.urgentUntil = performance.now() + URGENT_MS;
    this.browser?.askAgain();
    this.searchTimer ??= setTimeout(
      () => {
        this.searchTimer = undefined;
        this.nextSearchAt = performance.now() + SEARCH_GAP_MS + sweepMs(this.options.hosts);
        for (const candidate of this.candidates.values())
          if (!this.discovered.hasKnownDevice(candidate)) candidate.hurry();
      },
      Math.max(0, this.nextSearchAt - performance.now()),
    );
  }

  private settle(): void {
    if (this.settled) return;
    clearTimeout(this.firstSearch);
    this.firstSearch = undefined;
    this.listener.onChange();
  }
}
