export type { Network } from './network';
export type { Quirks } from './quirks';
export { Simulator, type SimulatorOptions } from './simulator';
export type { TransmitterDetails, TransmitterType } from './transmitter';
