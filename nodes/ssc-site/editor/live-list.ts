// A list that follows the site. Its rows keep their elements, so that a refresh keeps the focus and any open question.
import { matching } from '../../shared/editor/found-list';
import { element, t } from '../../shared/editor/text';
import { fold } from '../../shared/editor/vocabulary';

/** Only this many rows are drawn, so that the form stays quick. The filter still searches them all. */
const MAX_SHOWN = 500;

export interface Item {
  readonly key: string;
  /** All that the row shows. It is drawn again when this changes, and the filter searches it. */
  readonly facts: readonly (string | null)[];
  /** `below` is the row's place for questions and outcomes. */
  cells(below: JQuery): JQuery[];
}

interface Drawn {
  readonly row: JQuery;
  readonly cells: JQuery;
  readonly below: JQuery;
  facts?: string;
}

export class LiveList {
  private readonly drawn = new Map<string, Drawn>();
  private items: readonly (Item & { text: string })[] = [];

  constructor(
    private readonly rows: JQuery,
    private readonly count: JQuery = $(),
  ) {}

  set(items: readonly Item[]): void {
    this.items = items.map((item) => ({ ...item, text: fold(item.facts.filter(Boolean).join(' · ')) }));
    const keys = new Set(items.map(({ key }) => key));
    for (const [key, { row }] of this.drawn) {
      if (keys.has(key)) continue;
      row.remove();
      this.drawn.delete(key);
    }
  }

  draw(filter = '', emptyText = ''): void {
    const matches = matching(this.items, filter);
    const wanted = matches.slice(0, MAX_SHOWN).flatMap((item) => this.rowOf(item).toArray());
    this.rows.children().not(wanted).detach();
    const [parent] = this.rows;
    let next = parent?.firstElementChild ?? null;
    for (const row of wanted) {
      if (row === next) next = row.nextElementSibling;
      else parent?.insertBefore(row, next);
    }
    const total = this.items.length;
    if (total === 0) this.count.text(emptyText);
    else if (matches.length > MAX_SHOWN)
      this.count.text(t('hint.moreRooms', { count: matches.length - MAX_SHOWN }));
    else
      this.count.text(matches.length < total ? t('device.matches', { matches: matches.length, total }) : '');
  }

  private rowOf(item: Item): JQuery {
    let drawn = this.drawn.get(item.key);
    if (!drawn) {
      const cells = element('ssc-cells');
      const below = element('ssc-outcome').attr('aria-live', 'polite');
      drawn = { cells, below, row: element('ssc-row').attr('role', 'listitem').append(cells, below) };
      this.drawn.set(item.key, drawn);
    }
    const facts = JSON.stringify(item.facts);
    if (facts !== drawn.facts) drawn.cells.empty().append(item.cells(drawn.below));
    drawn.facts = facts;
    return drawn.row;
  }
}
