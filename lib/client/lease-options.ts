import type { KnownModel } from '../catalogue/types';

export interface Log {
  log(text: string): void;
  warn(text: string): void;
}

export interface LeaseOptions {
  /** The user's name for the device. */
  name?: string;
  /** The id of the config node that these options are from. */
  configId?: string;
  /** Overrides the model that the product string suggests. */
  model?: KnownModel;
  timeout: number;
  gap?: number;
  trace?: boolean;
  /**
   * With a serial, the lease follows that device to any address. Without one, it uses whichever device is at the
   * address.
   */
  serial?: string;
  /** The MAC to wake it by, as `macIn` gives it, for when none has been read. */
  mac?: string;
  /** We put it in standby before this process started. */
  standby?: boolean;
  /** Gets a line for each outage and return, and the trace. */
  log?: Log;
}
