import { isWithin } from '../protocol/address';
import { buildCatalogue } from './build';
import { CHG2, CHG4 } from './chg';
import { controlsAt, isControlAddress } from './control-address';
import { locateControl, type ControlLocation } from './controls';
import type { ModelDefinition } from './define';
import { MCR2, MCR4 } from './mcr';
import { RACK } from './rack';
import { KNOWN_MODELS, type Catalogue, type KnownModel, type Method, type Model } from './types';
import { buildUnknownCatalogue } from './unknown';

export type { Control, ControlName, Fault } from './types';

const MODELS: Record<KnownModel, ModelDefinition> = {
  rack: RACK,
  mcr2: MCR2,
  mcr4: MCR4,
  chg2: CHG2,
  chg4: CHG4,
};

const known = KNOWN_MODELS.map((model) => buildCatalogue(model, MODELS[model]));
const unknown = buildUnknownCatalogue(known);
const everyMethod = known.flatMap(({ methods }) => [...methods.values()]);

function onFirstChannel(address: string): string {
  return address.toLowerCase().replace(/\/([rt]x)\d+(?=\/|$)/g, '/$11');
}

const disruptiveAddresses = [
  ...new Set(
    everyMethod.filter(({ disruptive }) => disruptive).map(({ address }) => onFirstChannel(address)),
  ),
];

function reachesDisruptive(address: string): boolean {
  const plain = onFirstChannel(address);
  return disruptiveAddresses.some((disruptive) => isWithin(plain, disruptive));
}

// Every write asks both questions, so the answers for known addresses are ready.
const disruptiveByAddress = new Map(everyMethod.map(({ address }) => [address, reachesDisruptive(address)]));
const repeatable = new Set(disruptiveByAddress.keys());
for (const { address, oneShot, reboots } of everyMethod) if (oneShot || reboots) repeatable.delete(address);

const controlByAddress = new Map(everyMethod.map(({ address }) => [address, locateControl(address) ?? null]));

/** The control that an address stands for on any family, in any letter case. */
export function controlAt(address: string): ControlLocation | undefined {
  const known = controlByAddress.get(address);
  return known === undefined ? locateControl(address) : (known ?? undefined);
}

export function catalogueFor(model: Model): Catalogue {
  return known.find((catalogue) => catalogue.model === model) ?? unknown;
}

/** The model that a product string names, whatever its letter case, spacing or suffix. */
export function modelOf(product: string): Model {
  const words = product
    .toUpperCase()
    .replace(/[^A-Z\d]+/g, ' ')
    .trim();
  return KNOWN_MODELS.find((model) => MODELS[model].product.test(words)) ?? 'unknown';
}

/** The methods that a control, address, container or wildcard stands for on a model. */
export function methodsAt(catalogue: Catalogue, address: string): readonly Method[] {
  return isControlAddress(address)
    ? controlsAt(catalogue, address).map(({ method }) => method)
    : catalogue.covered(address);
}

/** Whether it is worth sending to this model. An address that no model is known to have is tried on all. */
export function mayHave(catalogue: Catalogue, address: string): boolean {
  const has = (model: Catalogue) => methodsAt(model, address).length > 0;
  return has(catalogue) || !(isControlAddress(address) || known.some(has));
}

/** Whether a control, address, container or wildcard stands for a value that can be watched on any known model. */
export function isWatchableOnSomeModel(pattern: string): boolean {
  if (isControlAddress(pattern)) return known.some((catalogue) => mayHave(catalogue, pattern));
  return known.some((catalogue) =>
    catalogue
      .covered(pattern)
      .some(({ access, oneShot, protocol }) => access !== 'w' && !oneShot && !protocol),
  );
}

/** Whether a write to this address interrupts service in any family, on any channel. */
export function isDisruptive(address: string): boolean {
  return disruptiveByAddress.get(address) ?? reachesDisruptive(address);
}

/** Whether a write to this address is known to be safe to send twice. */
export function isRepeatable(address: string): boolean {
  return repeatable.has(address) || repeatable.has(address.toLowerCase());
}
