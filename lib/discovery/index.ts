export {
  Discovery,
  FAMILY_FILTERS,
  type DiscoveryListener,
  type DiscoveryOptions,
  type FamilyFilter,
} from './discovery';
export { Fanout } from './fanout';
export { MAX_HOSTS, parseHosts, type HostList } from './hosts';
export { search, type SearchOptions, type SearchResult } from './search';
