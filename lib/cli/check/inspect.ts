import { catalogueFor, modelOf } from '../../catalogue';
import type { KnownModel } from '../../catalogue/types';
import type { Endpoint } from '../../protocol/endpoint';
import { IDENTITY } from '../../protocol/osc';
import type { Value } from '../../protocol/value';
import { readLimits } from './limits';
import { measureRequestSize, observeReplies, watchFraming } from './behaviour';
import { createMask } from './mask';
import { readExtras, readMethods, walkSchema } from './methods';
import { maskReport, type Report } from './report';
import { read, refusalIn } from './requests';
import { observeSubscription, trySubscriptions } from './subscriptions';
import { Survey } from './survey';
import { addressesOf, codeOf, Stopped, RawConnection, type Pace } from './raw-connection';

/** The long steps come last, so that a slow device still shows its behaviour before the time is up. */
const STEPS: readonly (readonly [title: string, run: (survey: Survey) => Promise<void>])[] = [
  ['Listing the schema', walkSchema],
  ['Reading the methods', readMethods],
  ['Reading methods that the catalogue lacks', readExtras],
  ['Observing replies and errors', observeReplies],
  ['Measuring the request size', measureRequestSize],
  ['Observing a subscription', observeSubscription],
  ['Reading the limits', readLimits],
  ['Trying each subscription', trySubscriptions],
];

function asText(value: Value | undefined): string {
  return typeof value === 'string' ? value : JSON.stringify(value ?? null);
}

/** Runs every step. Undefined if the device does not answer at all. */
async function inspect(
  connection: RawConnection,
  host: string,
  model: KnownModel | undefined,
  progress: (text: string) => void,
): Promise<Report | undefined> {
  const framing = watchFraming(connection);
  const greeting = await connection.ask(read([IDENTITY.product]));
  if (!greeting) return undefined;
  const refusal = refusalIn(greeting);
  const product = refusal === undefined ? asText(greeting.values.get(IDENTITY.product)) : `error ${refusal}`;
  const survey = new Survey(connection, catalogueFor(model ?? modelOf(product)));
  if (modelOf(product) === 'unknown') {
    survey.differs(
      'product',
      IDENTITY.product,
      `${product} is no known product; --model compares it with one`,
    );
  }
  const incomplete: string[] = [];
  for (const [index, [title, run]] of STEPS.entries()) {
    progress(`[${index + 1}/${STEPS.length}] ${title}`);
    try {
      await run(survey);
    } catch (error) {
      if (!(error instanceof Stopped)) throw error;
      incomplete.push(`${title}: ${error.message}`);
    }
  }
  if (survey.unanswered.size > 0)
    incomplete.push(`No answer to reading ${[...survey.unanswered].join(', ')}`);
  const report: Report = {
    product,
    firmware: asText(survey.values.get(IDENTITY.firmware) ?? 'unknown'),
    model: survey.catalogue.model,
    methodsRead: survey.values.size,
    differences: survey.differences,
    additions: survey.additions,
    behaviour: { ...survey.behaviour, ...framing() },
    incomplete,
  };
  return maskReport(report, createMask(host, survey.values));
}

/**
 * Inspects the device at the first of a host's addresses that answers, and leaves it to the caller to close the
 * socket. If none answers, it gives the system's error code, if there was one.
 */
export async function inspectHost(
  { host, port }: Endpoint,
  pace: Pace,
  model: KnownModel | undefined,
  progress: (text: string) => void,
): Promise<
  { report: Report; connection: RawConnection } | { report?: undefined; cause: string | undefined }
> {
  const addresses = await addressesOf(host).catch(codeOf);
  if (typeof addresses === 'string') return { cause: addresses };
  let cause: string | undefined;
  for (const address of addresses) {
    const connection = await RawConnection.open({ host: address, port }, pace).catch(codeOf);
    if (typeof connection === 'string') {
      cause ??= connection;
      continue;
    }
    let report: Report | undefined;
    try {
      report = await inspect(connection, host, model, progress);
    } finally {
      if (!report) connection.close();
    }
    if (report) return { report, connection };
    cause ??= connection.socketError;
  }
  return { cause };
}
