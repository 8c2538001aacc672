// All that the rest of the code may use of a site.
export type { Reported, SiteAccess, SiteUser, Target } from './access';
export { ownRoomIn, ROOM_ADDRESSES } from './devices/own-room';
export type { SiteChange } from './herald';
export type { MuteValue } from './holds/switching';
export { dectIdentity } from './ipei';
export { PROBLEM_KINDS, type ProblemKind } from './memory/format';
export type { MemoryPlace } from './memory/memory';
export type { SiteOptions } from './plan';
export { byName, roomKey, Scope } from './scope';
export { LANGUAGES, type Language } from './sentences';
export { Site } from './site';
export type { SiteView } from './site-view';
export { TransmitterFeed, type TransmitterNews } from './transmitter-feed';
export { TRANSMITTER_EVENTS } from './transmitters/events';
export type * from './views';
export * from './settings';
export { Alerts } from './alerts/alerts';
export { LIST_FORMATS, LISTS, takeInventory, type ListFormat, type ListName } from './inventory/inventory';
