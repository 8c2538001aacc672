// Why there is no connection to a broker, and which of that is news. No I/O.
import type { Log } from '../../client';
import { printable } from '../../protocol/errors';

export type Outage = 'unreachable' | 'hangs-up' | 'login-refused' | 'untrusted';
export type ConnectionError = Error & { code?: unknown };

const LOGIN_REFUSED: readonly unknown[] = [4, 5];
/** Which of these a broker's hanging up gives depends on timing alone. */
const HUNG_UP: readonly unknown[] = ['ECONNRESET', 'EPIPE', 'ERR_STREAM_DESTROYED'];
const UNTRUSTED = /CERT|UNABLE_TO_VERIFY|^ERR_OSSL_/;
/** One connection that ends early may be a broker's restart. So many in a row are a fault. */
const BRIEF_CONNECTIONS = 2;

// MQTT 3.1.1 has no way for a broker to say why it hangs up.
const HANGS_UP_AT_ONCE =
  'It hangs up at once. It may be stopping, forbid retained messages, or expect another scheme or a client certificate';
const HANGS_UP_SOON =
  'Another client may have the same id, as a copy of this Node-RED has, or a message may be larger than the broker allows';

export const hungUp = (): ConnectionError => Object.assign(new Error('It has hung up'), { code: HUNG_UP[0] });

function outageAfter({ code }: ConnectionError): Outage {
  if (LOGIN_REFUSED.includes(code)) return 'login-refused';
  if (HUNG_UP.includes(code)) return 'hangs-up';
  return UNTRUSTED.test(String(code)) ? 'untrusted' : 'unreachable';
}

/** Logs each cause once, until the connection has worked again. */
export class OutageLog {
  private readonly logged = new Set<unknown>();
  /** Connections in a row that were accepted, and have not lasted. */
  private briefConnections = 0;
  private connection: 'none' | 'new' | 'steady' = 'none';

  constructor(
    private readonly log: Log,
    private readonly url: string,
  ) {}

  /** Whether connections keep ending early, so that a new one proves nothing until it has lasted. */
  get isFlapping(): boolean {
    return this.briefConnections >= BRIEF_CONNECTIONS;
  }

  connected(): void {
    this.connection = 'new';
    if (!this.isFlapping) this.recovered();
  }

  hasLasted(): void {
    if (this.isFlapping) this.recovered();
    this.connection = 'steady';
    this.briefConnections = 0;
  }

  lost(error: ConnectionError): Outage {
    const { connection, url } = this;
    const outage = outageAfter(error);
    const reason = printable(error.message.trim() || String(error.code), 200).replace(/\.$/, '');
    this.connection = 'none';
    this.briefConnections = connection === 'new' ? this.briefConnections + 1 : 0;
    if (this.isFlapping) {
      const why = outage === 'hangs-up' ? HANGS_UP_SOON : reason;
      this.warnOnce(
        `Each connection to the broker at ${url} ends within seconds: ${why}. It is tried again.`,
      );
      return 'hangs-up';
    }
    if (connection !== 'none') {
      // The next attempt shows the cause, if there is one that lasts.
      this.log.log(`Lost the connection to the broker at ${url}: ${reason}.`);
      return 'unreachable';
    }
    const [why, cause] = outage === 'hangs-up' ? [HANGS_UP_AT_ONCE, outage] : [reason, error.code ?? reason];
    this.warnOnce(`No connection to the broker at ${url}: ${why}. It is tried again.`, cause);
    return outage;
  }

  warnOnce(text: string, cause: unknown = text): void {
    if (!this.logged.has(cause)) this.log.warn(text);
    this.logged.add(cause);
  }

  private recovered(): void {
    this.logged.clear();
    this.log.log(`Connected to the broker at ${this.url}.`);
  }
}
