import { encodeMembers, type Member } from '../protocol/encode';
import { OSC } from '../protocol/osc';
import type { Tree, Value } from '../protocol/value';
import type { Dialect } from './dialect';
import type { Quirks } from './quirks';

/** The address of a status that names none. */
export const NO_ADDRESS = '';

const DESCRIPTIONS: Record<number, string> = {
  200: 'OK',
  202: 'Adapted',
  210: 'Partial Success',
  400: 'Not understood',
  403: 'Forbidden',
  404: 'Not found',
  405: 'Method not allowed',
  406: 'Not accepted',
  409: 'Conflict',
  413: 'Request too long',
  414: 'Request too complex',
  424: 'Failed dependency',
  450: 'Answer too long',
  454: 'Parameter address not found',
  503: 'Service unavailable',
};

const TOKENS_TO_SPACE = /"[^"\\]*(?:\\.[^"\\]*)*"|[{:,]|}+/g;

/** With the spacing that the guide prints: `{ "a": { "b": 1 }}`. */
export function prettyprinted(text: string): string {
  return text.replace(TOKENS_TO_SPACE, (token) => {
    if (token.startsWith('"')) return token;
    return token.startsWith('}') ? ` ${token}` : `${token} `;
  });
}

/** The members of an object, without its braces. */
function merged(members: readonly Member[]): string {
  return members.length === 0 ? '' : encodeMembers(members).slice(1, -1);
}

function repeated(members: readonly Member[]): string {
  return members.map((member) => merged([member])).join(',');
}

/** One outgoing message, written in the family's dialect. */
export class Reply {
  readonly values: Member[] = [];
  xid: Value | undefined;
  /** Set for an acknowledgement, where some families repeat the `osc` key. */
  acknowledges = false;
  /** Set when the request reads `/osc/error`, which asks for the statuses of successes too. */
  listsStatuses = false;
  private readonly statuses: Member[] = [];

  constructor(
    private readonly dialect: Dialect,
    private readonly quirks: Quirks,
    private readonly kind: 'answer' | 'notification' = 'answer',
  ) {}

  /** Adds a status. Only the MCR gives a reason; `more` is always sent. */
  status(address: string, code: number, reason?: string, more?: Tree): this {
    const desc = this.dialect.explains ? DESCRIPTIONS[code] : undefined;
    const info = desc === undefined ? more : { desc, reason, ...more };
    this.statuses.push([address, JSON.stringify(info ? [code, info] : [code])]);
    return this;
  }

  toString(): string {
    const { dialect, quirks } = this;
    const join = this.kind === 'notification' && dialect.repeatsKeys ? repeated : merged;
    const errors = this.errors(join);
    const echoes = this.xid !== undefined && !quirks.noXid && !(quirks.noXidOnErrors && errors.length > 0);
    const xid: Member[] = echoes ? [[OSC.xid, JSON.stringify(this.xid)]] : [];

    const xidApart = quirks.repeatedOsc === true || (this.acknowledges && dialect.xidApart);
    const stray = quirks.malformedErrors === 'object-as-key' && errors.length > 0;
    const errorsApart = stray || quirks.repeatedOsc === true;
    const parts = [
      xidApart ? merged(xid) : '',
      join([...this.values, ...(errorsApart ? [] : errors), ...(xidApart ? [] : xid)]),
      errorsApart ? (stray ? encodeMembers(errors) : merged(errors)) : '',
    ];
    return `{${parts.filter((part) => part !== '').join(',')}}`;
  }

  private errors(join: (members: readonly Member[]) => string): Member[] {
    if (this.statuses.length === 0 && !this.listsStatuses) return [];
    const elements = this.statuses.filter(([address]) => address === NO_ADDRESS).map(([, json]) => json);
    const tree = join(this.statuses.filter(([address]) => address !== NO_ADDRESS));
    if (tree !== '')
      elements.push(this.quirks.malformedErrors === 'doubled-braces' ? `{{${tree}}}` : `{${tree}}`);
    return [[OSC.error, `[${elements.join(',')}]`]];
  }
}
