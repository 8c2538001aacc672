import type { Method } from '../catalogue/types';
import { childOf, ROOT } from '../protocol/address';
import { encodeMembers, type Member } from '../protocol/encode';
import { OSC } from '../protocol/osc';
import { PARTIAL_SUCCESS } from '../protocol/status';
import { toTree } from '../protocol/tree';
import { isTree, type Tree, type Value } from '../protocol/value';
import { callsIn, type Call, type Options } from './calls';
import type { Exchange } from './exchange';
import { isListed, type Quirks } from './quirks';

const DEFAULT_LIFETIME = 10;
const DEFAULT_COUNT = 1000;
/** In seconds; the most that a timer can hold. */
const LONGEST_LIFETIME = 2_000_000;
const FORBIDDEN = 403;

type KnownCall = Call & { readonly method: Method };

function askedFor(options: Options | undefined): Tree {
  return isTree(options?.value) ? options.value : {};
}

function positive(value: Value | undefined, otherwise: number): number {
  return typeof value === 'number' && value > 0 ? value : otherwise;
}

/** The lifetime and count in force, and the `"#"` that the acknowledgement shows. */
function grant(asked: Tree, { maxLifetime = LONGEST_LIFETIME, maxCount = Infinity, hideLimits }: Quirks) {
  const wanted = {
    lifetime: positive(asked.lifetime, DEFAULT_LIFETIME),
    count: positive(asked.count, DEFAULT_COUNT),
  };
  const lifetime = Math.min(wanted.lifetime, maxLifetime);
  const count = Math.min(wanted.count, maxCount);
  const shown = { ...asked };
  if (!hideLimits && lifetime < wanted.lifetime) shown.lifetime = lifetime;
  if (!hideLimits && count < wanted.count) shown.count = count;
  return { lifetime, count, shown };
}

/** The calls of a request, or the status with which it is refused whole. */
function parse(argument: Value, { device }: Exchange): KnownCall[] | number {
  const { state } = device;
  if (!Array.isArray(argument) || !argument.every(isTree)) return 406;
  if (argument.length > 1) return 414;
  const calls = argument.flatMap((tree) => callsIn(tree, state, true));
  if (calls.some(({ options }) => options && !(options.isFirst && isTree(options.value)))) return 400;
  if (state.quirks.oneAddressPerSubscription && calls.length > 1) return 414;
  if (!calls.every((call): call is KnownCall => call.method !== undefined)) return 454;
  return calls.length === 0 || calls.some((call) => call.argument !== null) ? 406 : calls;
}

function isCancel({ options }: Call): boolean {
  return askedFor(options).cancel === true;
}

/** Reports the addresses that cannot be subscribed, and gives the rest. */
function admit(calls: KnownCall[], { device: { state }, reply }: Exchange): KnownCall[] {
  const { refuseSubscriptions, refusal = FORBIDDEN } = state.quirks;
  const refused = new Map<string, number>();
  for (const { address, method } of calls.filter((call) => !isCancel(call))) {
    const code = method.subscribable === false || method.protocol ? FORBIDDEN : state.refusalOf(method);
    if (refusal !== 'acknowledged' && isListed(refuseSubscriptions, address)) {
      refused.set(address, typeof refusal === 'number' ? refusal : FORBIDDEN);
    } else if (code !== undefined) refused.set(address, code);
  }
  if (refused.size === 0) return calls;
  if (refusal === 'whole') {
    reply.status(OSC.subscribe, 454);
    return [];
  }
  if (refusal === 'partial') {
    reply.status(OSC.subscribe, PARTIAL_SUCCESS, undefined, { failed_addresses: [toTree(refused)] });
  } else for (const [address, code] of refused) reply.status(address, code);
  return calls.filter(({ address }) => !refused.has(address));
}

function acknowledge(calls: KnownCall[], { device: { state }, reply }: Exchange): void {
  const withValues = state.quirks.valuesInAck ?? (state.dialect.valueInSingleAck && calls.length === 1);
  const options: Member[] = [];
  const leaves: Member[] = [];
  for (const call of calls) {
    const asked = askedFor(call.options);
    const shown = isCancel(call) ? asked : grant(asked, state.quirks).shown;
    if (call.options ?? Object.keys(shown).length > 0) {
      options.push([childOf(call.options?.parent ?? ROOT, '#'), JSON.stringify(shown)]);
    }
    leaves.push([call.address, withValues && !isCancel(call) ? state.report(call.method)[1] : 'null']);
  }
  options.sort(([a], [b]) => a.length - b.length);
  reply.acknowledges = true;
  reply.values.push([OSC.subscribe, `[${encodeMembers([...options, ...leaves])}]`]);
}

function start(methods: Method[], asked: Tree, { device, client, reply, afterwards }: Exchange): void {
  const { state, subscriptions } = device;
  const { renewalWithoutValues, initialWithAck } = state.quirks;
  const toNotify = methods.filter(
    ({ address }) => !(renewalWithoutValues && subscriptions.has(client, address)),
  );
  const subscription = subscriptions.add(client, methods, { ...grant(asked, state.quirks), xid: reply.xid });
  if (initialWithAck) reply.values.push(...toNotify.map((method) => state.report(method)));
  else afterwards.push(() => subscriptions.sendValues(subscription, toNotify));
}

/** Answers `/osc/state/subscribe`. */
export function subscribe(argument: Value, exchange: Exchange): void {
  const { device, client, reply } = exchange;
  const { subscriptions } = device;
  if (argument === null) {
    const members = subscriptions.addressesOf(client).map((address): Member => [address, 'null']);
    reply.values.push([OSC.subscribe, members.length === 0 ? '[]' : `[${encodeMembers(members)}]`]);
    return;
  }
  const calls = parse(argument, exchange);
  if (typeof calls === 'number') {
    reply.status(OSC.subscribe, calls);
    return;
  }
  const { refuseSubscriptions, refusal } = device.state.quirks;
  const isIgnored = (call: Call) => !isCancel(call) && isListed(refuseSubscriptions, call.address);
  if (refusal === 'silent' && calls.some(isIgnored)) {
    exchange.silent = true;
    return;
  }
  if (!calls.every(isCancel) && !subscriptions.hasRoomFor(client)) {
    reply.status(OSC.subscribe, 503, 'too many clients');
    return;
  }
  const admitted = admit(calls, exchange);
  if (admitted.length > 0) acknowledge(admitted, exchange);
  for (const options of new Set(admitted.map((call) => call.options))) {
    const group = admitted.filter((call) => call.options === options && !isIgnored(call));
    const methods = group.map(({ method }) => method);
    if (group.some(isCancel)) {
      subscriptions.cancel(
        client,
        methods.map(({ address }) => address),
      );
    } else if (methods.length > 0) start(methods, askedFor(options), exchange);
  }
}
