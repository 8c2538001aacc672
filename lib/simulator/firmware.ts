import type { Method } from '../catalogue/types';
import type { Value } from '../protocol/value';
import type { Charger } from './charger';
import type { Client } from './port';
import type { Receiver } from './receiver';
import type { State } from './state';
import type { Subscriptions } from './subscriptions';
import type { Timers } from './timers';

export type Power = 'on' | 'off' | 'standby' | 'booting';

/** A device as the code that answers its requests sees it. */
export interface Firmware {
  readonly state: State;
  readonly subscriptions: Subscriptions;
  readonly receiver: Receiver;
  readonly charger: Charger;
  readonly timers: Timers;
  readonly staleValues: ReadonlyMap<string, Value>;
  readonly power: Power;
  setPower(power: Power): void;
  restart(): void;
  close(client: Client): void;
  write(method: Method, value: Value): void;
}
