import type { KnownModel } from '../catalogue/types';
import type { Network } from './network';
import type { Quirks } from './quirks';

export interface SimulatorOptions {
  model: KnownModel;
  /** 0, the default, takes a free port. */
  port?: number;
  bind?: string;
  serial?: string;
  name?: string;
  location?: string;
  /** A further UDP port on which Wake-on-LAN is heard, as hardware does on 9. */
  wakePort?: number;
  /** Its address, if not `bind`. A broadcast reaches only `0.0.0.0`. */
  wakeBind?: string;
  quirks?: Quirks;
  network?: Network;
  /** Fills `received` and `writes`. */
  record?: boolean;
  /** Drains and charges batteries. */
  batteries?: boolean;
  /** Called when the device goes off or comes back, whatever the cause. */
  onPower?: (on: boolean) => void;
}
