import { pathOf } from '../../protocol/path';

const MAX_REMEMBERED = 8192;
const MAX_REMEMBERED_LENGTH = 1500;

/**
 * The addresses of a request in order, with facts derived from them. All devices get the same few requests, so each
 * layout is computed once and shared.
 */
export class RequestLayout {
  private static root = new RequestLayout([]);
  private static remembered = 0;

  /** How many containers the addresses lie in. */
  readonly containers: number;
  /** One address is a container of another, which no request can express. */
  readonly nested: boolean;
  /** The last address returns to an earlier container. JSON groups by container, so it would move forward. */
  readonly reordered: boolean;
  private readonly longer = new Map<string, RequestLayout>();
  private texts: Map<string, string> | undefined;

  private constructor(private readonly addresses: readonly string[]) {
    const earlier = new Set(addresses.slice(0, -1).flatMap((address) => pathOf(address).containers));
    const [last = '', previous = ''] = addresses.toReversed();
    const own = pathOf(last).containers;
    const all = new Set([...earlier, ...own]);
    this.containers = all.size;
    this.nested = addresses.some((address) => all.has(address));
    this.reordered = own.some((container) => earlier.has(container) && !previous.startsWith(`${container}/`));
  }

  static get empty(): RequestLayout {
    if (RequestLayout.remembered > MAX_REMEMBERED) {
      RequestLayout.root = new RequestLayout([]);
      RequestLayout.remembered = 0;
    }
    return RequestLayout.root;
  }

  with(address: string): RequestLayout {
    let layout = this.longer.get(address);
    if (!layout) {
      layout = new RequestLayout(this.addresses.concat(address));
      this.longer.set(address, layout);
      RequestLayout.remembered++;
    }
    return layout;
  }

  /** What `encode` gave for this variant of the request before, or else gives now. */
  text(variant: string, encode: () => string): string {
    let text = this.texts?.get(variant);
    if (text !== undefined) return text;
    text = encode();
    if (text.length > MAX_REMEMBERED_LENGTH) return text;
    (this.texts ??= new Map()).set(variant, text);
    RequestLayout.remembered++;
    return text;
  }
}
