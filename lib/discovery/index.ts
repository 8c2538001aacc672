export { Discovery } from './discovery';
export { Fanout } from './fanout';
export { MAX_HOSTS, parseHosts, type HostList } from './hosts';
export {
  FAMILY_FILTERS,
  inFamily,
  type DiscoveryListener,
  type DiscoveryOptions,
  type FamilyFilter,
} from './options';
export { search, type SearchOptions, type SearchResult } from './search';
