import { Icon } from './icon';
import { moment } from './time';
import type { Totals } from './totals';
import { words } from './words';

export function Holds({ holds, now }: { holds: Totals['holds']; now: number | undefined }) {
  return (
    <>
      {holds.map(({ name, since, ok, silent, channels }) => {
        const fails = ok === false || silent < channels;
        return (
          <p key={name} class={fails ? 'hold urgent' : 'hold'}>
            <Icon name={fails ? 'urgent' : 'held'} />
            <b>{words.hold(name)}</b> {channels > 0 && <span>{words.holdStanding(silent, channels)}</span>}{' '}
            {ok === false && <b>{words.holdFailing}</b>} <time>{words.since(moment(since, now))}</time>
          </p>
        );
      })}
    </>
  );
}
