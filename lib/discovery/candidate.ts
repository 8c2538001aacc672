import { directory, resolver } from '../client';
import { formatEndpoint, isAddress, isIPv6Host, type Endpoint } from '../protocol/endpoint';
import { quote } from '../protocol/errors';
import { decode } from '../protocol/decode';
import { IdentityQuery, withModel, type Identity } from './identity-query';
import type { Pacer } from './pacer';
import type { Report } from './problems';
import type { ProbeSockets } from './sockets';

const TRIES = 3;
const RETRY_MS = 500;
/** A known device is in use, and is given more time than a stranger. */
const KNOWN_RETRY_MS = 1000;
/** Lets a device that has both be found by its IPv4 address. */
const IPV6_DELAY_MS = 300;
const LEAST_REST_MS = 2000;

export interface CandidateHost {
  readonly sockets: ProbeSockets;
  readonly report: Report;
  /** Devices announce IPv6 addresses that this computer may have no use for. That is worth no warning. */
  readonly announced: boolean;
  readonly pacer: Pacer;
  /** Whether this is the address under which a known device is announced. */
  hasKnownDevice(candidate: Candidate): boolean;
  /** Takes the result of a round, and returns the milliseconds until the next. */
  onResult(candidate: Candidate, identity: Identity | undefined): number;
}

/** One address where a device may be. It is asked in rounds, with a rest after each, until closed. */
export class Candidate {
  /** The endpoint as text. */
  readonly key: string;
  /** The identity that last answered, however long ago. This and `answering` are updated after `onResult`. */
  identity: Identity | undefined;
  /** Whether the last round had an answer. */
  answering = false;
  private readonly reporter = {};
  private query: IdentityQuery | undefined;
  /** The IP addresses that the endpoint's host stands for. */
  private addresses: readonly string[] = [];
  /** The one of them that the next probe goes to. */
  private target: string | undefined;
  private stopListening: (() => void) | undefined;
  private cancelLookUp: (() => void) | undefined;
  private timer: NodeJS.Timeout | undefined;
  private restingSince: number | undefined;
  private tries = TRIES;
  private unanswered = 0;

  constructor(
    readonly endpoint: Endpoint,
    private readonly host: CandidateHost,
  ) {
    this.key = formatEndpoint(endpoint);
    this.timer = setTimeout(() => this.beginRound(), isIPv6Host(endpoint.host) ? IPV6_DELAY_MS : 0);
  }

  /**
   * Takes the identity from an online connection instead of probing. Gives false if the address has no such
   * connection.
   */
  askDirectory(): boolean {
    const reported = directory.connectedAt(this.key);
    if (reported) this.conclude(withModel(reported));
    return reported !== undefined;
  }

  /** Ends the round at once with a result that a connection has found. */
  conclude(identity: Identity | undefined): void {
    this.pause();
    this.query = undefined;
    this.endRound(identity);
  }

  /** Starts the next round sooner, but never so soon that a caller could cause a flood. */
  hurry(): void {
    if (this.restingSince === undefined) return;
    this.restFor(Math.max(0, this.restingSince + LEAST_REST_MS - performance.now()));
  }

  close(): void {
    this.pause();
    this.cancelLookUp?.();
    this.stopListening?.();
    directory.withdraw(this.reporter, this.key);
    this.query = this.restingSince = undefined;
  }

  private pause(): void {
    clearTimeout(this.timer);
    this.host.pacer.remove(this.ask);
  }

  private restFor(milliseconds: number): void {
    this.pause();
    this.timer = setTimeout(() => this.beginRound(), milliseconds);
  }

  private beginRound(): void {
    this.restingSince = undefined;
    if (this.askDirectory()) return;
    const query = (this.query = new IdentityQuery());
    const { host } = this.endpoint;
    const aimAt = (addresses: readonly string[]) => {
      if (this.query !== query) return;
      if (addresses.length > 0) this.listenTo(addresses);
      if (this.target) this.askInTurn();
      else this.endRound(undefined);
    };
    if (isAddress(host)) {
      aimAt([host]);
      return;
    }
    const cancelEarlier = this.cancelLookUp;
    let aimed = false;
    this.cancelLookUp = resolver.resolve(host, ({ addresses, cause }) => {
      if (cause !== undefined) {
        this.host.report(
          { kind: 'name', detail: host },
          `The name ${quote(host)} does not resolve (${cause}). Check it in hosts, and the DNS server.`,
        );
      }
      if (!aimed) aimAt(addresses);
      aimed = true;
    });
    cancelEarlier?.();
  }

  /** Listens to all of a name's addresses, so that a slow answer still counts after the next has been asked. */
  private listenTo(addresses: readonly string[]): void {
    this.stopListening?.();
    this.addresses = addresses;
    if (this.target === undefined || !addresses.includes(this.target)) [this.target] = addresses;
    const stops = addresses.map((host) =>
      this.host.sockets.listen({ host, port: this.endpoint.port }, (datagram) =>
        this.receive(datagram, host),
      ),
    );
    this.stopListening = () => stops.forEach((stop) => stop());
  }

  /** Known devices do not wait behind a sweep of thousands of addresses. */
  private askInTurn(): void {
    if (this.host.hasKnownDevice(this)) this.ask();
    else this.host.pacer.add(this.ask);
  }

  private readonly ask = (): void => {
    if (!this.query || !this.target) return;
    this.tries--;
    const cautious = ++this.unanswered % TRIES === 0;
    const { target } = this;
    // A name may have an IPv6 address that this computer cannot use, beside one that it can.
    const quietly = isIPv6Host(target) && (this.host.announced || this.addresses.length > 1);
    this.host.sockets.send(
      { host: target, port: this.endpoint.port },
      this.query.question(cautious),
      quietly,
    );
    this.timer = setTimeout(
      () => this.probeTimedOut(target),
      this.host.hasKnownDevice(this) ? KNOWN_RETRY_MS : RETRY_MS,
    );
  };

  private probeTimedOut(address: string): void {
    const hasSpoken = this.answering || this.query?.begun;
    if (this.addresses.length > 1 && (!hasSpoken || this.tries === 0))
      this.target = resolver.nextAddress(this.endpoint.host, address);
    if (this.tries > 0) this.askInTurn();
    else this.endRound(undefined);
  }

  /** The query stays open after a silent round, so a slow answer still counts. */
  private receive(datagram: Buffer, from: string): void {
    if (!this.query?.hear(decode(datagram))) return;
    this.target = from;
    this.pause();
    this.restingSince = undefined;
    this.unanswered = 0;
    this.tries = TRIES;
    const { identity } = this.query;
    if (identity) {
      this.query = undefined;
      this.endRound(identity);
    } else {
      this.ask();
    }
  }

  /** Where a unit answered before, an answer without a product or serial means "ask again". */
  private believable(reported: Identity | undefined): Identity | undefined {
    const before = this.identity;
    if (!reported || !before) return reported;
    if (reported.product === null) return before.product === null ? reported : undefined;
    return reported.serial === null && before.serial !== null && reported.product === before.product
      ? undefined
      : reported;
  }

  private endRound(reported: Identity | undefined): void {
    // Only an address that has answered gets retries. A silent one gets one probe in each round.
    this.tries = reported || this.query?.begun ? TRIES : 1;
    const identity = this.believable(reported);
    if (identity?.product) directory.answered(this.reporter, this.endpoint, identity.serial);
    else directory.withdraw(this.reporter, this.key);
    const since = (this.restingSince = performance.now());
    const rest = this.host.onResult(this, identity);
    this.answering = identity !== undefined;
    this.identity = identity ?? this.identity;
    if (this.restingSince === since) this.restFor(rest);
  }
}
