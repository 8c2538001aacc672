export type { Comparison } from './compare';
export { savesOf, setUpSavedSettings } from './scheduler';
export { parseSaved } from './parse';
export {
  carryOutReplacement,
  catalogueOf,
  deviceOf,
  previewReplacement,
  successorsOf,
  type Replacement,
} from './replace';
export { describeComparison, describeRestore, describeSave } from './report';
export { compareSettings, restore, type Restored } from './restore';
export { saveSettings } from './save';
export { hasAddressOf, standingOf } from './standing';
export { SKIP_REASONS } from './skipped';
