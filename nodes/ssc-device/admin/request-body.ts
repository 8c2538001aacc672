import type { NodeAPI } from 'node-red';
import { parseEndpoint } from '../../../lib/protocol/endpoint';
import { invalid, quote } from '../../../lib/protocol/errors';
import { DEFAULT_PORT } from '../../../lib/protocol/osc';
import { numberIn } from '../../shared/runtime/number-syntax';
import { fillIn, variablesOf } from '../../shared/runtime/variables';
import { hasValue, MAX_LIVE_VALUES } from '../../shared/admin/api';
import { listMethods } from './method-list';
import type { Target } from './probe';

const DEFAULT_TIMEOUT_MS = 2000;
/** Longer timeouts and gaps are cut to this, because somebody is waiting at the form. */
const MAX_WAIT_MS = 10_000;

/** The fields of a POST from the editor. Each reader throws an `SSC_INVALID` that gives the reason. */
export class RequestBody {
  private readonly fields: Record<string, unknown>;

  constructor(
    private readonly RED: NodeAPI,
    body: unknown,
  ) {
    if (typeof body !== 'object' || body === null || Array.isArray(body)) {
      throw invalid('The body must be a JSON object.');
    }
    this.fields = body as Record<string, unknown>;
  }

  /** Fills in environment variables, which a deployed config node's flow may define. */
  text(name: string): string {
    const value = this.fields[name] ?? '';
    if (typeof value !== 'string' && typeof value !== 'number') {
      throw invalid(`The ${name} must be text, not ${quote(value)}.`);
    }
    const node = this.RED.nodes.getNode(typeof this.fields.id === 'string' ? this.fields.id : '');
    const { filled, unset } = fillIn(String(value), variablesOf(this.RED, node));
    if (unset.length === 0) return filled.trim();
    throw invalid(
      `The environment variable ${quote(unset[0])} is not set. One that a flow defines is known once the device is deployed.`,
    );
  }

  flag(name: string, fallback: boolean): boolean {
    const value = this.fields[name] ?? fallback;
    if (typeof value !== 'boolean') throw invalid(`${name} must be true or false, not ${quote(value)}.`);
    return value;
  }

  target(): Target {
    return {
      endpoint: parseEndpoint(this.text('host'), this.text('port') || DEFAULT_PORT),
      timeout: this.milliseconds('timeout') || DEFAULT_TIMEOUT_MS,
      gap: this.milliseconds('gap'),
    };
  }

  /** Only plain values from the catalogue are allowed, so that opening a form never triggers an action. */
  addresses(): string[] {
    const { addresses } = this.fields;
    if (!Array.isArray(addresses) || addresses.length === 0 || addresses.length > MAX_LIVE_VALUES) {
      throw invalid(`The addresses must be an array of 1 to ${MAX_LIVE_VALUES}.`);
    }
    const methods = listMethods('unknown');
    return addresses.map((address: unknown) => {
      const method = methods.find((listed) => listed.address === address);
      if (method && hasValue(method)) return method.address;
      throw invalid(`${quote(address)} is not the address of a value in the catalogue.`);
    });
  }

  private milliseconds(name: string): number {
    const text = this.text(name);
    const value = numberIn(text);
    if (!(value >= 0)) throw invalid(`The ${name} must be a number of milliseconds, not ${quote(text)}.`);
    return Math.min(value, MAX_WAIT_MS);
  }
}
