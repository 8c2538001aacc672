import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { Devices, Microphones, type DetailProps } from './devices';
import { Icon } from './icon';
import { Place } from './parts';
import { ProblemItem } from './problems';
import { Badge, standingOf } from './standing';
import { Pause, type Team } from './teamwork';
import { words } from './words';

interface Props extends DetailProps {
  team: Team | undefined;
  /** Why nothing is current. */
  doubt: string | undefined;
  closed: () => void;
}

function Section({ title, children }: { title: string; children: ComponentChildren }) {
  return (
    <section>
      <h3>{title}</h3>
      {children}
    </section>
  );
}

function State({ room, current, now, team }: Props) {
  const { facts, problems } = room;
  const reasons = (current ? (facts.readiness?.reasons ?? []) : []).filter(
    ({ kind, text }) => kind !== 'paused' && !problems.some((problem) => problem.text === text),
  );
  return (
    <section class="standing">
      <div class="summary">
        <Badge badge={standingOf(room, current).badge} />
        <Pause room={facts} {...{ team, now }} />
      </div>
      {reasons.length > 0 && (
        <ul class="reasons">
          {reasons.map(({ text }) => (
            <li>{text}</li>
          ))}
        </ul>
      )}
      {problems.length > 0 && (
        <ul class="problems">
          {problems.map((problem) => (
            <ProblemItem key={problem.id} {...{ problem, now, team }} />
          ))}
        </ul>
      )}
    </section>
  );
}

/** All about one room, over the board, which so keeps its place. */
export function Panel(props: Props) {
  const { room, doubt, closed } = props;
  const { name, building, devices } = room.facts;
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    dialog.current?.showModal();
    dialog.current?.querySelector('mark')?.closest('li, .about')?.scrollIntoView({ block: 'nearest' });
  }, []);
  // The second half of the double click that opened the room does not close it.
  const close = ({ detail }: MouseEvent) => {
    if (detail <= 1) dialog.current?.close();
  };
  return (
    <dialog
      ref={dialog}
      aria-labelledby="room"
      onClose={closed}
      onMouseDown={(event) => {
        if (event.target === dialog.current) close(event);
      }}
    >
      <div class="top">
        <h2 id="room">
          <Place {...{ name, building }} />
        </h2>
        <button type="button" class="action" aria-label={words.close} onClick={close}>
          <Icon name="close" />
        </button>
        {doubt && (
          <p class="doubt" role="alert">
            <Icon name="lost" /> {doubt}
          </p>
        )}
      </div>
      <div class="inside" tabIndex={0} role="group" aria-labelledby="room">
        <State {...props} />
        {devices.some(({ channels }) => channels.length > 0) && (
          <Section title={words.microphones}>
            <Microphones {...props} />
          </Section>
        )}
        <Section title={words.devices}>
          <Devices {...props} />
        </Section>
      </div>
    </dialog>
  );
}
