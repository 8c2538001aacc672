export { ACTIONS, runCommand } from './commands';
export type { Network } from './network';
export {
  DEFAULT_BIND,
  DEFAULT_SIMULATOR_PORT,
  parseBind,
  parseListenPort,
  parseMicrophones,
  parseModel,
  SIMULATED_MODELS,
} from './options';
export { endpointText, ListenError } from './port';
export type { Quirks } from './quirks';
export { SimulatedRoom, type RoomOptions } from './room';
export { isPowerAction, ROOM_ACTIONS, runRoomCommand } from './room-commands';
export { Simulator } from './simulator';
export type { SimulatorOptions } from './simulator-options';
export type { TransmitterDetails, TransmitterType } from './transmitter';
