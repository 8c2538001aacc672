export { Discovery, FAMILY_FILTERS, type FamilyFilter } from './discovery';
export { MAX_HOSTS, parseHosts, type HostList } from './hosts';
export { search, type SearchOptions, type SearchResult } from './search';
