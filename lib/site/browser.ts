// What the editor may use of a site: the readers of its settings, which need nothing of Node.js.
export { parseIgnoreList } from './ignore-list';
export { MAX_LISTED, readDeviceList } from './pasted/table';
export type { FaultReason, LineFault, ListedDevice } from './pasted/table';
export { roomKey } from './scope';
