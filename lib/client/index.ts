// All that the rest of the code may use of the client.
export { identityFrom, isTransient, type Identity } from './connection/identity';
export type { ConnectionState } from './connection/presence-monitor';
export { resolver } from './connection/resolver';
export { literalLookup, scopeTrouble } from './connection/scope';
export type { Problem } from './connection/transport';
export { describeRooms, roomOf, type DeviceInfo } from './device-info';
export { directory, type DirectoryChange } from './directory';
export { MAX_WAITING_REQUESTS, type Lease } from './lease';
export type { LeaseOptions, Log } from './lease-options';
export { assignmentsIn } from './operations/assignments';
export type { Readings, Targets } from './operations/read';
export { TOGGLE, type Assignment, type Written } from './operations/write';
export { MAX_DEVICES, pool } from './pool';
export { earliestArrival, isLate } from './stall-detector';
export { DEFAULT_TIMEOUT_MS, type Result } from './requests/job';
export { guardWrites, onWrite } from './write-guards';
export type { Actor, GuardedWrite, WriteOrigin, WriteStage } from './write-guards';
export type { Interest } from './values/interest';
