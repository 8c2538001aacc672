import type { Catalogue } from '../../catalogue/types';
import type { AbortCode, Task } from '../requests/call';

/** All that an operation knows of the device that it runs on. */
export interface Device {
  readonly catalogue: Catalogue;
  readonly modelKnown: boolean;
  /** What wildcards and containers stood for in the device's own schema. */
  readonly schemaCache: Map<string, readonly string[]>;
  /** What to check if it does not answer. */
  readonly adviceOnSilence: string;
  /** Reads the identity. Gives the reason if the device did not answer. */
  identify(): Task<AbortCode | undefined>;
  /** Sends nothing new for a while. */
  pause(ms: number): void;
}
