export { Board } from './board';
export type { Outcome } from './commands';
export { PageFile } from './page-file';
export { DEFAULT_PATH, joinPaths, parsePath } from './path';
export { Routes } from './routes';
