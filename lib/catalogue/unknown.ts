import { isDeepStrictEqual } from 'node:util';
import { lookUp } from './build';
import { isLinked } from './control-codecs';
import { ROOM_ADDRESSES } from './device';
import type { Catalogue, Method } from './types';

/** What can be said of an address without knowing the family: undefined if even its type is in doubt. */
function commonGround(versions: readonly Method[]): Method | undefined {
  const [first] = versions;
  if (!first) return undefined;
  const agree = (key: keyof Method) => versions.every((other) => isDeepStrictEqual(other[key], first[key]));
  const agreed = <K extends keyof Method>(key: K) => (agree(key) ? first[key] : undefined);
  if (!agree('type') || !agree('dimensions') || !agree('options')) return undefined;
  return {
    ...first,
    access: agreed('access') ?? 'rw',
    subscribable: agreed('subscribable') ?? null,
    min: agreed('min'),
    max: agreed('max'),
    step: agreed('step'),
    unit: agreed('unit'),
    maxLength: agreed('maxLength'),
    isName: agreed('isName'),
    constant: agreed('constant'),
    caveat: agreed('caveat'),
    example: agreed('example'),
    disruptive: versions.some(({ disruptive }) => disruptive),
    oneShot: versions.some(({ oneShot }) => oneShot),
    reboots: versions.some(({ reboots }) => reboots),
    // Nobody knows where such a device keeps its link state.
    needsLink: undefined,
  };
}

export function buildUnknownCatalogue(known: readonly Catalogue[]): Catalogue {
  const common = new Map<string, Method>();
  for (const address of new Set(known.flatMap(({ methods }) => [...methods.keys()]))) {
    const method = commonGround(known.flatMap(({ methods }) => methods.get(address) ?? []));
    if (method) common.set(address, method);
  }
  return {
    model: 'unknown',
    family: null,
    kind: null,
    label: 'Unknown model',
    channels: 0,
    bays: 0,
    methods: new Map(),
    find: (address) => lookUp(common, address),
    covered: () => [],
    control: () => undefined,
    roomAddresses: ROOM_ADDRESSES,
    rfpiAddress: () => undefined,
    bayRfpisAddress: undefined,
    faultAddresses: [],
    faultsIn: () => [],
    linkAddress: () => undefined,
    identifyAddress: () => undefined,
    isLinked,
  };
}
