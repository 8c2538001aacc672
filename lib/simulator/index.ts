export { ACTIONS, runCommand } from './commands';
export type { Network } from './network';
export { DEFAULT_BIND, DEFAULT_SIMULATOR_PORT, parseBind, parseListenPort, parseModel } from './options';
export { endpointText, ListenError } from './port';
export type { Quirks } from './quirks';
export { Simulator, type SimulatorOptions } from './simulator';
export type { TransmitterDetails, TransmitterType } from './transmitter';
