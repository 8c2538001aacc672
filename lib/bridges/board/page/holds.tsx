import { Icon } from './icon';
import type { Totals } from './model';
import { words } from './words';

/** A hold also fails by a receiver that has never answered, whose channels nobody can count. */
export function Holds({ holds, failing }: { holds: Totals['holds']; failing: readonly string[] }) {
  return (
    <>
      {Array.from(holds, ([name, { silent, channels }]) => {
        const fails = failing.includes(name);
        return (
          <p key={name} class={fails || silent < channels ? 'hold urgent' : 'hold'}>
            <Icon name={fails || silent < channels ? 'urgent' : 'held'} />
            <b>{words.hold(name)}</b> <span>{words.holdStanding(silent, channels)}</span>{' '}
            {fails && <b>{words.holdFailing}</b>}
          </p>
        );
      })}
    </>
  );
}
