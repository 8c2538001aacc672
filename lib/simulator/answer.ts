import type { Method } from '../catalogue/types';
import { ROOT } from '../protocol/address';
import { parseMessage } from '../protocol/decode';
import { countTokens } from '../protocol/encode';
import { OSC } from '../protocol/osc';
import { NOT_FOUND } from '../protocol/status';
import { fulfils, isTree, type Tree, type Value } from '../protocol/value';
import { accept, Unacceptable } from './accept';
import { callsIn, type Call } from './calls';
import { limits, schema } from './describe';
import { effectOf } from './effects';
import type { Exchange } from './exchange';
import { isListed } from './quirks';
import { NO_ADDRESS } from './reply';
import { subscribe } from './subscribe';

const PRETTYPRINT = '/osc/state/prettyprint';
const FEATURES = '/osc/feature';
/** The real limit is unknown. This one is above any sensible request, and bounds what wildcards can cost. */
const MAX_TOKENS = 2000;
const MUTE = /^\/rx(\d)\/mute_state$/;
const READ_ONLY = 'command is read-only';

/** Our parser tolerates the mistakes of devices, but a simulated device must accept only valid JSON. */
function parseStrictly(text: string): Tree | undefined {
  try {
    JSON.parse(text);
  } catch {
    return undefined;
  }
  return parseMessage(text);
}

function read(method: Method, { device, client, reply }: Exchange): void {
  const { address } = method;
  if (method.access === 'w') reply.status(address, 406, 'command is write-only');
  else if (address === PRETTYPRINT) reply.values.push([address, String(client.prettyprint)]);
  else reply.values.push(device.state.report(method, device.staleValues.get(address)));
}

function write(method: Method, written: Value, { device, client, reply, afterwards }: Exchange): void {
  const { address } = method;
  const { state } = device;
  const old = state.get(address);
  const value =
    method.access === 'r' ? new Unacceptable(READ_ONLY) : accept(written, old, method, state.dialect);
  if (value instanceof Unacceptable) {
    reply.status(address, 406, value.reason);
    return;
  }
  if (isListed(state.quirks.notAllowed, address)) {
    reply.status(address, 405);
    return;
  }
  if (state.conflictsWith(method)) {
    reply.status(address, 409);
    return;
  }
  const mutedChannel = MUTE.exec(address)?.[1];
  const unlinkedMute = mutedChannel && !state.isLinked(Number(mutedChannel)) && state.quirks.muteWithoutLink;
  if (unlinkedMute === 'refused') {
    reply.status(address, 424);
    return;
  }
  const stuck = isListed(state.quirks.stuck, address) || (device.power === 'standby' && !method.protocol);
  reply.values.push(state.report(method, stuck ? old : value));
  if (reply.listsStatuses) reply.status(address, fulfils(value, written) ? 200 : 202);
  if (stuck || unlinkedMute === 'ignored' || isListed(state.quirks.echoes, address)) return;
  if (address === PRETTYPRINT) client.prettyprint = value === true;
  else if (address !== OSC.close) {
    device.write(method, value);
    const effect = effectOf(address);
    if (effect) afterwards.push(() => effect({ device, address, value, written, old }));
  } else if (value) afterwards.push(() => device.close(client));
}

function callUnknown({ address, parent, argument }: Call, { device, reply }: Exchange): void {
  const atParent = device.state.quirks.notFoundAtParent && parent !== ROOT;
  if (parent === FEATURES && argument === null) reply.values.push([address, 'false']);
  else reply.status(atParent ? parent : address, NOT_FOUND);
}

function execute(call: Call, exchange: Exchange): void {
  const { address, method, argument } = call;
  const { device, reply } = exchange;
  if (!method) callUnknown(call, exchange);
  else if (address === OSC.subscribe) subscribe(argument, exchange);
  else if (address === OSC.ping) reply.values.push([address, JSON.stringify(argument)]);
  else if (address === OSC.schema || address === OSC.limits) {
    const result = (address === OSC.schema ? schema : limits)(argument, device.state);
    if (typeof result === 'string') reply.values.push([address, result]);
    else reply.status(address, result);
  } else if (isTree(argument)) {
    // What lies below a method is an unknown name.
    const [name = ''] = Object.keys(argument);
    if (name === '' || name.includes('/')) reply.status(address, 406, 'invalid value');
    else callUnknown({ ...call, parent: address, address: `${address}/${name}` }, exchange);
  } else {
    const refusal = device.state.refusalOf(method);
    if (refusal !== undefined) reply.status(address, refusal);
    else if (argument === null) read(method, exchange);
    else write(method, argument, exchange);
  }
}

/** Carries out one request and fills in its reply. */
export function answer(text: string, exchange: Exchange): void {
  const { reply } = exchange;
  const { state, power } = exchange.device;
  const request = parseStrictly(text);
  if (!request) {
    reply.status(NO_ADDRESS, 400);
    return;
  }
  const { tokenLimit = MAX_TOKENS, tokenLimitCode = 413, batchFails } = state.quirks;
  if (isTree(request.osc) && state.addressTree.methods.has(OSC.xid)) reply.xid = request.osc.xid;
  if (text.length > tokenLimit && countTokens(request) > tokenLimit) {
    reply.status(NO_ADDRESS, tokenLimitCode);
    return;
  }
  const calls: Call[] = [];
  for (const call of callsIn(request, state)) {
    if (call.method?.address === OSC.error && call.argument === null) reply.listsStatuses = true;
    else if (call.method?.address !== OSC.xid) calls.push(call);
  }
  const unavailable = power === 'standby' ? state.quirks.asleep === 'refuses' : state.quirks.unavailable;
  if (calls.some(({ address }) => isListed(state.quirks.ignores, address))) exchange.silent = true;
  else if (unavailable === 'unaddressed') reply.status(NO_ADDRESS, 503);
  else if (unavailable) for (const { address } of calls) reply.status(address, 503);
  else if (batchFails && calls.length > 1 && calls.some(({ method }) => !method))
    reply.status(NO_ADDRESS, 400);
  else for (const call of calls) execute(call, exchange);
}
