// What the editor may use of a site: what its settings take, which needs nothing of Node.js.
export { parseIgnoreList } from './config/ignore-list';
export { PROBLEM_KINDS } from './model/problem-kinds';
export { MAX_LISTED, readDeviceList } from './config/pasted/table';
export type { Column } from './config/pasted/columns';
export type { FaultReason, LineFault, ListedDevice } from './config/pasted/table';
export { byPlace, longName, roomId, type Place, type RoomPlace } from './config/place';
export { MAX_NOTE_LENGTH, MAX_PERSON_LENGTH } from './config/remarks';
export { roomKey, Scope } from './config/scope';
