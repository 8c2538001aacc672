import { covers, hasWildcard, isWithin } from '../protocol/address';
import { isLinked } from './control-codecs';
import { buildControls } from './controls';
import { onChannel, type MethodTemplate, type FamilyDefinition, type ModelDefinition } from './define';
import { ROOM_ADDRESSES } from './device';
import { buildFaults } from './faults';
import type { Catalogue, KnownModel, Method } from './types';

const MAX_REMEMBERED_PATTERNS = 256;

function evidenceFor(address: string, { evidence }: FamilyDefinition): Method['evidence'] {
  let best: Method['evidence'] = 'guide';
  let longest = 0;
  for (const source of ['guide', 'driver', 'sibling', 'summary'] as const) {
    for (const pattern of evidence[source] ?? []) {
      if (pattern.length > longest && applies(pattern, address)) [best, longest] = [source, pattern.length];
    }
  }
  return best;
}

function applies(pattern: string, address: string): boolean {
  return hasWildcard(pattern) ? covers(pattern, address) : isWithin(address, pattern);
}

function buildMethod(
  template: string,
  entry: MethodTemplate,
  channel: number,
  definition: FamilyDefinition,
): Method {
  const address = onChannel(template, channel);
  const { needsLink, answersAs, ...facts } = Object.entries(definition.amendments).reduce<MethodTemplate>(
    (amended, [pattern, details]) => (applies(pattern, address) ? { ...amended, ...details } : amended),
    entry,
  );
  return {
    address,
    ...facts,
    ...(needsLink && { needsLink: channel }),
    ...(answersAs && { answersAs: answersAs.map((other) => onChannel(other, channel)) }),
    evidence: evidenceFor(address, definition),
  };
}

function buildMethods({ channels, definition }: ModelDefinition): Map<string, Method> {
  const methods = new Map<string, Method>();
  for (const [template, entry] of Object.entries(definition.methods)) {
    const copies = template.includes('{n}') ? channels : 1;
    for (let channel = 1; channel <= copies; channel++) {
      const method = buildMethod(template, entry, channel, definition);
      methods.set(method.address, method);
    }
  }
  return methods;
}

/** Catalogue addresses are all lower case. */
export function lookUp(methods: ReadonlyMap<string, Method>, address: string): Method | undefined {
  return methods.get(address) ?? methods.get(address.toLowerCase());
}

export function buildCatalogue(model: KnownModel, source: ModelDefinition): Catalogue {
  const { label, channels, bays, definition } = source;
  const methods = buildMethods(source);
  const remembered = new Map<string, readonly Method[]>();
  const { family } = definition;
  const control = buildControls({ family, channels, bays, methods });
  const perChannel = (template: string | undefined) => {
    const addresses = Array.from(
      { length: channels },
      (_, index) => template && onChannel(template, index + 1),
    );
    return (channel: number) => addresses[channel - 1];
  };
  return {
    model,
    family,
    kind: channels > 0 ? 'receiver' : 'charger',
    label,
    channels,
    bays,
    methods,
    find: (address) => lookUp(methods, address),
    covered(pattern) {
      let found = remembered.get(pattern);
      if (!found) {
        found = [...methods.values()].filter(({ address }) => covers(pattern, address));
        if (remembered.size >= MAX_REMEMBERED_PATTERNS) remembered.clear();
        remembered.set(pattern, found);
      }
      return found;
    },
    control,
    roomAddresses: ROOM_ADDRESSES.filter((address) => methods.has(address)),
    rfpiAddress: perChannel(definition.rfpiAddress),
    bayRfpisAddress: definition.bayRfpisAddress,
    ...buildFaults(family, channels),
    linkAddress: (channel) => control('linked', channel)?.address,
    identifyAddress: perChannel(definition.identifyAddress),
    isLinked,
  };
}
