import type { Firmware } from './firmware';
import type { Client } from './port';
import type { Reply } from './reply';

/** One request while it is being answered. */
export interface Exchange {
  readonly device: Firmware;
  readonly client: Client;
  readonly reply: Reply;
  /** What has to wait until the reply has left: first values, a restart. */
  readonly afterwards: (() => void)[];
  /** Set when no reply is to be sent. */
  silent: boolean;
}
