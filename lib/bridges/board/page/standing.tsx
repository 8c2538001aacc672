// How a room's readiness and problems look, on its tile, its card and its panel.
import { Icon, type IconName } from './icon';
import { severityOf, type Room } from './model';
import { kindOf } from './parts';
import { words } from './words';

export interface Standing {
  /** A class that gives the room its colour. */
  look: 'good' | 'warning' | 'urgent' | 'held' | 'paused' | 'unknown' | '';
  /** Missing for a room that is not judged. */
  badge?: { look: Standing['look']; icon: IconName; text: string } | undefined;
  /** What is wrong, in a few words. */
  why: string;
}

const badge = (look: Exclude<Standing['look'], ''>, text: string) => ({ look, icon: look, text });

export function standingOf({ facts, problems, reasons }: Room, current: boolean): Standing {
  const state = facts.readiness?.state;
  const open = problems.filter(({ paused }) => !paused);
  const severity = severityOf(open);
  const untold = reasons.filter(({ kind }) => !open.some((problem) => problem.kind === kind));
  const kinds = [...open.map(kindOf), ...untold.flatMap(({ kind }) => words.reasonKinds[kind] ?? [])];
  const why = [...new Set(kinds)].join(', ');
  const standing = (own?: Standing['badge']) => ({ look: severity ?? own?.look ?? '', badge: own, why });
  if (!state) return standing();
  if (!current) return { look: 'unknown', badge: badge('unknown', words.readiness.unknown), why: '' };
  if (open.some(({ kind }) => kind === 'not-muted'))
    return standing(badge('urgent', words.readiness['not-ready']));
  if (state === 'ready') return standing(badge('good', words.readiness.ready));
  if (state !== 'not-ready') return standing(badge(state, words.readiness[state]));
  if (reasons.length === 0) return standing(badge('held', words.held));
  return standing(badge(severity ?? 'warning', words.readiness[state]));
}

export function Badge({ badge }: Pick<Standing, 'badge'>) {
  return badge ? (
    <span class={`badge ${badge.look}`}>
      <Icon name={badge.icon} />
      {badge.text}
    </span>
  ) : null;
}
