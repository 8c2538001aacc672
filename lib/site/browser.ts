// What the editor may use of a site: what its settings take, which needs nothing of Node.js.
export { parseIgnoreList } from './ignore-list';
export { PROBLEM_KINDS } from './memory/format';
export { MAX_LISTED, readDeviceList } from './pasted/table';
export type { FaultReason, LineFault, ListedDevice } from './pasted/table';
export { roomKey } from './scope';
