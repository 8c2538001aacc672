import { catalogueFor } from '../catalogue';
import { MACS, STANDBY } from '../catalogue/addresses';
import { invalid, messageOf, SscError } from '../protocol/errors';
import type { Value } from '../protocol/value';
import { sendMagicPacket } from './connection/magic-packet';
import { isTransient } from './connection/identity';
import type { Assignment, Written } from './operations/write';
import { Call, type Task } from './requests/call';
import type { Route } from './route';

const ROUND_MS = 2000;
const PATIENCE_MS = 120_000;

const NO_MAC =
  'It cannot be woken, because its MAC address is not known. Enter it under MAC in the settings of the device.';
const NO_ANSWER =
  'It has not woken within two minutes. Check its power and MAC address. Routers do not pass Wake-on-LAN on, so this computer must be on its subnet.';

/** What a write asks of the standby: true, false, or nothing that is understood. */
export function standbyIn([address, value]: Assignment): Value | undefined {
  if (address.toLowerCase() !== STANDBY && address !== '@standby') return undefined;
  try {
    return catalogueFor('mcr4').control('standby')?.encode(value);
  } catch {
    // The ordinary write then says what is wrong with the value.
    return undefined;
  }
}

/** A device in standby may not answer, so its MAC is read before the standby is written. */
export function* afterReadingMac<T>(task: Task<T>): Task<T> {
  yield [new Call('read', MACS)];
  return yield* task;
}

/** The result of a write that has woken the unit, and has perhaps gone on to write more. */
export function woken(rest?: Written): Written {
  const withWake = (values: Iterable<[string, Value]> = []) =>
    new Map<string, Value>([[STANDBY, false], ...values]);
  const nothing = { adapted: false, expanded: false, failures: [] };
  return { ...nothing, ...rest, values: withWake(rest?.values), requested: withWake(rest?.requested) };
}

/** Whether the unit answers as one that is awake. It may also be silent, refuse, or say that it sleeps. */
function* isAwake(knowsMac: boolean): Task<boolean> {
  const call = new Call('read', STANDBY);
  yield knowsMac ? [call] : [new Call('read', MACS), call];
  return !call.abort && call.value !== true && !(call.refusal && isTransient(call.refusal));
}

/** Sends Wake-on-LAN again and again, until the unit is awake or the time is up. */
export class Wake {
  readonly callbacks: ((error: SscError | undefined) => void)[] = [];
  private readonly deadline = performance.now() + PATIENCE_MS;
  private timer: NodeJS.Timeout | undefined;
  private sendFailure = '';
  private finished = false;

  constructor(private readonly route: Route) {}

  get running(): boolean {
    return !this.finished;
  }

  readonly round = (): void => {
    const { route } = this;
    this.send();
    route.connection.noteWake(route, 'sent');
    // While it is offline, the connection's own probes will notice its return.
    if (route.state === 'offline') this.conclude(false);
    else {
      const task = () => isAwake(route.mac !== undefined);
      route.run({
        lane: 'writes',
        address: STANDBY,
        task,
        callback: (result) => this.conclude(!result.error && result.value),
      });
    }
  };

  cancel(): void {
    this.finish(new SscError('SSC_CLOSED', 'The flow stopped before the device had woken.', STANDBY));
  }

  /** A configured MAC that differs from the one last read may be a replacement's, so both are tried. */
  private send(): void {
    const { addresses } = this.route.connection.transport;
    for (const mac of new Set([this.route.mac, this.route.options.mac])) {
      if (mac === undefined || addresses.length === 0) continue;
      Promise.any(addresses.map((address) => sendMagicPacket(address, mac))).then(
        () => (this.sendFailure = ''),
        (error: unknown) =>
          (this.sendFailure = ` The packet could not be sent (${messageOf((error as AggregateError).errors[0])}).`),
      );
    }
  }

  private conclude(awake: boolean): void {
    const { route } = this;
    if (this.finished) return;
    if (awake && !route.standby) this.finish(undefined);
    else if (route.connection.endpoint.host === '') {
      this.finish(
        new SscError('SSC_WRONG_DEVICE', 'It cannot be woken, because it has no known address.', STANDBY),
      );
    } else if (route.mac === undefined) this.finish(invalid(NO_MAC, STANDBY));
    else if (performance.now() + ROUND_MS < this.deadline) this.timer = setTimeout(this.round, ROUND_MS);
    else this.finish(new SscError('SSC_TIMEOUT', NO_ANSWER + this.sendFailure, STANDBY));
  }

  private finish(error: SscError | undefined): void {
    this.finished = true;
    clearTimeout(this.timer);
    if (error && this.callbacks.length > 0) this.route.connection.noteWake(this.route, 'failed');
    for (const callback of this.callbacks.splice(0)) callback(error);
  }
}
