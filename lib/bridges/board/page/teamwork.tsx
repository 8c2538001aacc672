// "I'm on it" and "Pause until…". What is shown is always what the site has said, so all viewers see the same.
import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { ProblemFacts, RemarkFacts, RoomFacts, SiteFacts, TeamAction } from '../wire';
import type { Send } from './command';
import { teamFailureOf } from './failure';
import { Icon, type IconName } from './icon';
import { CommandButton } from './press';
import { localTime, moment, nextMorning } from './time';
import { words } from './words';

const NAME_KEY = 'speechline-name';

/** Only a board with `service` has one. */
export interface Team {
  send: Send;
  /** Who is logged in. Others type their name. */
  user: string | null;
  maxLengths: SiteFacts['maxLengths'];
}

/** Remembers a name if one is given. A browser may forbid that, and the name is then typed each time. */
function rememberedName(name?: string): string {
  try {
    if (name) localStorage.setItem(NAME_KEY, name);
    return localStorage.getItem(NAME_KEY) ?? '';
  } catch {
    return '';
  }
}

function useTeamCommand({ send }: Team, action: TeamAction) {
  const [busy, setBusy] = useState(false);
  const [failure, setFailure] = useState('');
  async function run(fields: Record<string, string | number>): Promise<boolean> {
    setBusy(true);
    const answer = await send(action, fields);
    setBusy(false);
    setFailure(answer?.ok ? '' : teamFailureOf(action, answer));
    return answer?.ok === true;
  }
  const notice = (
    <p class={failure ? 'notice failed' : 'notice'} aria-live="polite">
      {failure}
    </p>
  );
  return { busy, run, notice, setFailure };
}

interface CommandProps {
  team: Team;
  action: TeamAction;
  target: Record<string, string>;
  /** What it acts on, for screen readers. */
  subject: string;
}

function Button({ team, action, target, subject }: CommandProps) {
  const { busy, run, notice } = useTeamCommand(team, action);
  const label = busy ? words.pending : words.team[action];
  return (
    <>
      <CommandButton look={action} name={subject} {...{ label, busy }} onPress={() => void run(target)} />
      {notice}
    </>
  );
}

type FormProps = CommandProps & { action: 'acknowledge' | 'pause'; now: number | undefined };

function Form({ team, action, target, subject, now, close }: FormProps & { close: () => void }) {
  const form = useRef<HTMLFormElement>(null);
  const [first] = useState({ name: rememberedName(), until: now ? localTime(nextMorning(now)) : '' });
  const { busy, run, notice, setFailure } = useTeamCommand(team, action);
  useLayoutEffect(() => {
    [...(form.current?.querySelectorAll('input') ?? [])].find(({ value }) => !value)?.focus();
  }, []);

  async function submit(): Promise<void> {
    const data = new FormData(form.current ?? undefined);
    const typed = (field: string) => ((data.get(field) as string | null) ?? '').trim();
    const [name, note] = [typed('name'), typed('note')];
    if (busy) return;
    if (team.user === null && name === '') {
      setFailure(words.nameMissing);
      return;
    }
    rememberedName(name);
    // The page shows times in the browser's zone, so a typed one is in that zone too.
    const until = action === 'pause' && { until: new Date(typed('until')).getTime() };
    if (await run({ ...target, name, note, ...until })) close();
  }

  return (
    <form
      ref={form}
      aria-label={`${words.team[action]}: ${subject}`}
      onSubmit={(event) => event.preventDefault()}
      onKeyDown={(event) => {
        const isEnter = event.key === 'Enter' && !event.repeat && !event.isComposing;
        if (!isEnter || !(event.target instanceof HTMLInputElement)) return;
        event.preventDefault();
        void submit();
      }}
    >
      {team.user === null && (
        <label>
          {words.yourName}
          <input name="name" autocomplete="name" maxLength={team.maxLengths.name} defaultValue={first.name} />
        </label>
      )}
      {action === 'pause' && (
        <label>
          {words.until}
          <input name="until" type="datetime-local" defaultValue={first.until} />
        </label>
      )}
      <label class="wide">
        {words.noteFor[action]}
        <input name="note" autocomplete="off" maxLength={team.maxLengths.note} />
      </label>
      <div class="buttons">
        <CommandButton
          look="main"
          label={busy ? words.pending : words.confirm[action]}
          name={subject}
          busy={busy}
          onPress={() => void submit()}
        />
        <button type="button" class="action" onClick={close}>
          {words.cancel}
        </button>
      </div>
      {notice}
    </form>
  );
}

/** A button that unfolds its form. */
function Asking(props: FormProps) {
  const [isOpen, setOpen] = useState(false);
  const button = useRef<HTMLButtonElement>(null);
  const label = words.team[props.action];
  const close = () => {
    setOpen(false);
    button.current?.focus();
  };
  return (
    <>
      <button
        ref={button}
        type="button"
        class="action"
        aria-label={`${label}: ${props.subject}`}
        aria-expanded={isOpen}
        // The second half of a double click does not fold it again.
        onClick={({ detail }) => detail <= 1 && setOpen(!isOpen)}
      >
        {label}
      </button>
      {isOpen && <Form {...props} close={close} />}
    </>
  );
}

function Remark(props: { icon: IconName; remark: RemarkFacts; children: ComponentChildren }) {
  const { note } = props.remark;
  return (
    <p class="remark">
      <Icon name={props.icon} />
      <span>
        {props.children} {note !== null && <bdi class="note">{note}</bdi>}
      </span>
    </p>
  );
}

interface Props {
  team: Team | undefined;
  now: number | undefined;
}

export function Acknowledgement({
  problem,
  subject,
  team,
  now,
}: Props & { problem: ProblemFacts; subject: string }) {
  const { id, acknowledged } = problem;
  const command = team && { team, subject, target: { problem: id } };
  if (!acknowledged && !command) return null;
  return (
    <div class="teamwork">
      {acknowledged && (
        <Remark icon="person" remark={acknowledged}>
          <b>
            <bdi>{acknowledged.by ?? words.somebody}</bdi> {words.isOnIt}
          </b>{' '}
          ({moment(acknowledged.at, now)})
        </Remark>
      )}
      {command && acknowledged && <Button {...command} action="unacknowledge" />}
      {command && !acknowledged && <Asking {...command} action="acknowledge" now={now} />}
    </div>
  );
}

export function Pause({ room, team, now }: Props & { room: RoomFacts }) {
  const pause = room.readiness?.pause;
  const command = team && { team, subject: room.name, target: { room: room.id } };
  if (!pause && !command) return null;
  return (
    <div class="teamwork">
      {pause && (
        <Remark icon="paused" remark={pause}>
          <b>{words.pausedUntil(moment(pause.until, now))}</b> {pause.by !== null && <bdi>({pause.by})</bdi>}
        </Remark>
      )}
      {command && pause && <Button {...command} action="resume" />}
      {command && !pause && <Asking {...command} action="pause" now={now} />}
    </div>
  );
}
