import type { Catalogue, Method } from '../catalogue/types';
import { IDENTITY } from '../protocol/osc';
import type { Value } from '../protocol/value';
import { positions, standardTransmitter } from './transmitter';
import { bayValues, linkValues, SILENCE_DB, transmitterValues } from './transmitter-values';

const PRODUCTS: Record<string, string> = {
  rack: 'SLDW',
  mcr2: 'SLDW2CH',
  mcr4: 'SLDW4CH',
  chg2: 'CHG2N',
  chg4: 'CHG4N',
};

const FIRMWARE = { rack: '2.6.2', mcr: '3.0.1', chg: '1.1.0' };

/** Values at rest, where the catalogue's example is missing or shows a busy device. The first match counts. */
const AT_REST: readonly (readonly [RegExp, Value])[] = [
  [/^\/interface\/version$/, '1.2'],
  [/^\/osc\/version$/, '1.0'],
  [/^\/osc\/feature\/subscription$/, true],
  [/^\/device\/group$/, 'room'],
  [/\/dante\/name$/, 'SLDW-Dante'],
  [/\/mdns(_responder)?$/, true],
  [/\/progress$/, 0],
  [/\/(mute_state|identify|visual|pair|enable|walktest|state|confirmation|\w+lock)$/, false],
  [/\/(mute_switch_active|led_active)$/, true],
  [/\/mute_mode$/, 1],
  [/\/sync_info$/, 1],
  [/\/rfpi$/, '0281b00001'],
  [/\/(\w+_)?level(_db)?$/, SILENCE_DB],
  [/\/gain$/, 0],
  [/\/gain_db$/, 4],
  [/\/bat_health$/, 100],
  [/\/timeprecision$/, 1],
  [/\/warnings$/, ['']],
  [/^\/audio\/out2\/.*\/auto$/, [true, true]],
  [/^\/audio\/out2\/.*\/interfaces$/, ['primary', 'secondary']],
  [/^\/audio\/out2\/.*\/interfaces$/, [1, 2]],
  [/^\/audio\/out2\/.*\/macs$/, ['00:1b:66:00:00:01', '00:00:00:00:00:00']],
  [/^\/audio\/out2\/network\/ipv4\//, ['0.0.0.0', '0.0.0.0']],
  [/^\/device\/.*\/auto$/, [true]],
  [/^\/device\/.*\/ipv[46]\/interfaces$/, [1]],
  [/^\/device\/.*netmask$/, ['255.255.255.0']],
  [/^\/device\/.*\/(\w+_ipaddr|\w*gateway)$/, ['0.0.0.0']],
];

function enclosed(value: Value, dimensions: number): Value {
  return dimensions === 0 ? value : [enclosed(value, dimensions - 1)];
}

/** Zero, false or empty text, in the method's shape. */
export function blankValue({ type, dimensions }: Method): Value {
  return enclosed(type === 'boolean' ? false : type === 'number' ? 0 : '', dimensions);
}

function fits(value: Value, { type, dimensions }: Method): boolean {
  if (!Array.isArray(value)) return dimensions === 0 && (type === 'unknown' || typeof value === type);
  return dimensions === 1 && typeof value[0] === type;
}

function firstValue(method: Method): Value {
  if (method.oneShot) return blankValue(method);
  const atRest = AT_REST.find(([pattern, value]) => pattern.test(method.address) && fits(value, method));
  if (atRest) return atRest[1];
  const option = method.options?.[0];
  const normal = option && enclosed(option.value, method.dimensions);
  return (method.address.endsWith('/state') ? normal : (method.example ?? normal)) ?? blankValue(method);
}

function buildValues(catalogue: Catalogue): Map<string, Value> {
  const values = new Map<string, Value>();
  const put = (address: string, value: Value) => catalogue.methods.has(address) && values.set(address, value);
  for (const method of catalogue.methods.values()) put(method.address, firstValue(method));
  for (const address of [IDENTITY.product, IDENTITY.name]) put(address, PRODUCTS[catalogue.model] ?? '');
  if (catalogue.family) put(IDENTITY.firmware, FIRMWARE[catalogue.family]);
  put('/device/network/ether/interfaces', [catalogue.family === 'mcr' ? 'eth0' : 'LAN']);
  for (const channel of positions(catalogue.channels)) {
    put(`/rx${channel}/name`, `rx${channel}`);
    put(`/rx${channel}/rfpi`, `0281b0000${channel}`);
    for (const entry of transmitterValues(catalogue, channel, standardTransmitter(channel))) put(...entry);
    for (const entry of linkValues(catalogue, channel, true)) put(...entry);
  }
  const bays = positions(catalogue.bays).map((bay) => bayValues(standardTransmitter(bay)));
  for (const name of Object.keys(bays[0] ?? {})) {
    put(
      `/bays/${name}`,
      bays.map((bay) => bay[name] ?? null),
    );
  }
  put('/bays/identify', Array<Value>(bays.length).fill(false));
  put('/bays/state', [bays.map(() => 0), bays.map(() => 0)]);
  return values;
}

const byModel = new Map<string, ReadonlyMap<string, Value>>();

/** What every device of a model starts with. Shared between instances, so never changed in place. */
export function modelValues(catalogue: Catalogue): ReadonlyMap<string, Value> {
  let values = byModel.get(catalogue.model);
  if (!values) byModel.set(catalogue.model, (values = buildValues(catalogue)));
  return values;
}
