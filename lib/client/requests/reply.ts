import type { Catalogue } from '../../catalogue/types';
import { isWithin } from '../../protocol/address';
import type { Message } from '../../protocol/decode';
import { OSC } from '../../protocol/osc';
import { isRefusal, isTooLarge, PARTIAL_SUCCESS, type Status } from '../../protocol/status';
import { flattenAll } from '../../protocol/tree';
import { fulfils, type Value } from '../../protocol/value';
import { normaliseValue } from '../../catalogue/normalise';
import { QUERIES, type Batch } from './batch';
import type { Call } from './call';
import type { RequestLimits } from './request-limits';

/** How sure it is that a datagram answers the batch: by its xid, or only by the addresses it names. */
export type Match = 'xid' | 'address';

const NO_LIMITS: Status = { address: OSC.limits, code: 454 };

/** Whether a status names no address of ours, and so is about the request as a whole. */
function isGeneral({ address }: Status, batch: Batch): boolean {
  const query = QUERIES[batch.kind];
  return address === '' || (query !== undefined && isWithin(query, address));
}

/** The errors in a message that can be about this batch. */
export function refusalsFor(batch: Batch, { statuses }: Message): readonly Status[] {
  if (statuses.length === 0) return statuses;
  const concerns = (status: Status) =>
    isGeneral(status, batch) || batch.calls.some((call) => isWithin(call.address, status.address));
  return statuses.filter((status) => isRefusal(status) && concerns(status));
}

function valueFor({ address }: Call, message: Message, catalogue: Catalogue): Value | undefined {
  if (address === OSC.xid) return message.xid ?? null;
  const method = catalogue.find(address);
  let value = message.values.get(address);
  if (value === undefined) {
    if (address === OSC.error) return [];
    value = method?.answersAs?.map((alias) => message.values.get(alias)).find((other) => other !== undefined);
  }
  // The device's value is taken even if it is not of the type that we expect.
  return value === undefined ? value : (normaliseValue(method, value) ?? value);
}

function answerValues(batch: Batch, message: Message, match: Match, catalogue: Catalogue): void {
  for (const call of batch.calls) {
    if (call.done) continue;
    const value = valueFor(call, message, catalogue);
    if (value !== undefined) {
      call.answer(value);
      call.doubtful = call.kind === 'write' && match === 'address' && !fulfils(value, call.argument);
    } else if (call.kind === 'write' && message.statuses.some((status) => isSuccessOf(call, status))) {
      call.answer(null);
      call.doubtful = true;
    }
  }
}

function isSuccessOf(call: Call, { address, code }: Status): boolean {
  return address === call.address && code >= 200 && code < PARTIAL_SUCCESS;
}

function answerQuery(batch: Batch, echoed: Value, match: Match, refusals: readonly Status[]): void {
  const leaves = flattenAll(echoed);
  const open = batch.calls.filter((call) => !call.done);
  const certain = match === 'xid' && refusals.length === 0;
  if (batch.kind === 'schema') {
    const listed = [...leaves.keys()];
    for (const call of open) {
      // A listing that comes with an error may be incomplete.
      if (refusalOf(call, batch, refusals)) continue;
      if (certain || listed.some((address) => isWithin(address, call.address))) call.answer(echoed);
    }
    return;
  }
  if (!certain && (leaves.get('/#/cancel') === true) !== (batch.kind === 'cancel')) return;
  const named = open.filter((call) => leaves.has(call.address));
  for (const call of named.length === 0 && certain ? open : named) {
    if (batch.kind !== 'limits') {
      // An echo may repeat the whole request, so an error for the address takes precedence over it.
      if (!refusalOf(call, batch, refusals)) call.answer(leaves.get('/#/lifetime') ?? null);
    } else if (leaves.has(call.address)) call.answer(leaves.get(call.address) ?? null);
    else call.refuse(NO_LIMITS);
  }
}

function refusalOf(call: Call, batch: Batch, refusals: readonly Status[]): Status | undefined {
  const general = refusals.find((status) => isGeneral(status, batch));
  const specific = refusals.find(
    (status) => !isGeneral(status, batch) && isWithin(call.address, status.address),
  );
  const explained = general?.code === PARTIAL_SUCCESS && refusals.length > 1;
  return specific ?? (explained ? undefined : general);
}

/** Refuses the calls that an error can only mean, and arranges for the others to be tried in smaller parts. */
function blame(batch: Batch, refusals: readonly Status[], limits: RequestLimits): void {
  const open = batch.calls.filter((call) => !call.done);
  if (batch.arguments.size > 1 && open.length > 0 && refusals.some(isTooLarge)) {
    limits.tooLarge(batch);
    return;
  }
  for (const status of refusals) {
    const suspects = open.filter((call) => refusalOf(call, batch, refusals) === status);
    if (new Set(suspects.map((call) => call.address)).size > 1) limits.split(batch, suspects);
    else for (const call of suspects) call.refuse(status);
  }
}

/** Applies a message to the batch in flight. False if it says nothing about it. */
export function applyReply(
  batch: Batch,
  message: Message,
  match: Match,
  refusals: readonly Status[],
  { catalogue, limits }: { catalogue: Catalogue; limits: RequestLimits },
): boolean {
  const open = batch.calls.filter((call) => !call.done);
  for (const status of refusals) {
    for (const call of open) if (call.address === status.address) call.refuse(status);
  }
  const query = QUERIES[batch.kind];
  const echoed = query && message.values.get(query);
  if (!query) answerValues(batch, message, match, catalogue);
  else if (echoed !== undefined) answerQuery(batch, echoed, match, refusals);
  if (refusals.length > 0) blame(batch, refusals, limits);
  else if (open.every((call) => call.done)) limits.accepted(batch);
  return refusals.length > 0 || open.some((call) => call.done);
}
