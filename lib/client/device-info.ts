import type { Model } from '../catalogue/types';

/** What flows see as `msg.device`. */
export interface DeviceInfo {
  id: string;
  name: string;
  host: string;
  port: number;
  model: Model | null;
  product: string | null;
  serial: string | null;
  firmware: string | null;
}
