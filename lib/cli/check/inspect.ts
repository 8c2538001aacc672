import { catalogueFor, modelOf } from '../../catalogue';
import type { KnownModel } from '../../catalogue/types';
import { IDENTITY } from '../../protocol/osc';
import type { Value } from '../../protocol/value';
import { readLimits } from './limits';
import { measureRequestSize, observeReplies, watchFraming } from './manners';
import { createMask } from './mask';
import { readExtras, readMethods, walkSchema } from './methods';
import { maskReport, type Report } from './report';
import { read, refusalIn } from './requests';
import { observeSubscription, trySubscriptions } from './subscriptions';
import { Survey } from './survey';
import { Stopped, type Wire } from './wire';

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
export async function inspect(
  wire: Wire,
  host: string,
  model: KnownModel | undefined,
  progress: (text: string) => void,
): Promise<Report | undefined> {
  const framing = watchFraming(wire);
  const greeting = await wire.ask(read([IDENTITY.product]));
  if (!greeting) return undefined;
  const refusal = refusalIn(greeting);
  const product = refusal === undefined ? asText(greeting.values.get(IDENTITY.product)) : `error ${refusal}`;
  const survey = new Survey(wire, catalogueFor(model ?? modelOf(product)));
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
