import { catalogueFor } from '../../../lib/catalogue';
import { KNOWN_MODELS, type Family, type KnownModel, type Method } from '../../../lib/catalogue/types';
import type { ListedMethod, MethodsReply } from '../../shared/admin/api';
import { listControls } from './control-list';

function isGainIndex({ options = [] }: Method): boolean {
  return options.some(
    ({ value, label }) => typeof value === 'number' && label.endsWith(' dB') && parseFloat(label) !== value,
  );
}

function listed(method: Method): ListedMethod {
  return { ...method, gainIndex: isGainIndex(method) };
}

/** Lists each address once. Where the families differ on its type or options, neither is given. */
function methodsOfAllFamilies(): ListedMethod[] {
  const byAddress = new Map<string, { first: Method; families: Set<Family> }>();
  for (const { family, methods } of KNOWN_MODELS.map(catalogueFor)) {
    for (const method of methods.values()) {
      const entry = byAddress.get(method.address) ?? { first: method, families: new Set() };
      if (family) entry.families.add(family);
      byAddress.set(method.address, entry);
    }
  }
  return [...byAddress].map(([address, { first, families }]) => {
    const agreed = catalogueFor('unknown').find(address);
    const vague = { type: 'unknown', options: undefined, min: undefined, max: undefined } as const;
    return { ...listed(agreed ?? { ...first, ...vague }), families: [...families] };
  });
}

export function knownModel(model: unknown): KnownModel | undefined {
  return KNOWN_MODELS.find((name) => name === model);
}

/** The methods to offer for the `model` setting of a device, which may also be `auto` or a variable. */
export function listMethods(model: unknown): ListedMethod[] {
  const known = knownModel(model);
  return known ? [...catalogueFor(known).methods.values()].map(listed) : methodsOfAllFamilies();
}

export function describeModel(model: unknown): MethodsReply {
  const methods = listMethods(model);
  const known = knownModel(model);
  const controls = listControls(known);
  if (!known) return { methods, controls };
  const { label, channels, bays } = catalogueFor(known);
  return { methods, controls, model: { label, channels, bays } };
}
