import type { NodeAPI } from 'node-red';
import type { Lease } from '../../../lib/client';
import { SscError } from '../../../lib/protocol/errors';
import type { EventSentences } from '../../../lib/text';
import type { UnitKind } from '../../../lib/watch/unit';
import { unitsOn, UnitWatch, type UnitEvent } from '../../../lib/watch/unit-watch';
import type { WatchListener } from '../../../lib/watch/watch';
import { deviceSourceOf } from './device-source';
import { eventWords, type Told } from './event-text';
import { unitIn, type Message } from './messages';
import type { NodeContext } from './node-context';
import { siteById } from './site-source';
import { unknownStatus, valueStatus } from './status';
import { nothingKnown, type Request, type WatchBehaviour } from './watch-controller';

export interface UnitNode<State> {
  kind: UnitKind<State>;
  events: readonly string[];
  /** Comes before the number in a topic. */
  prefix: 'bay' | 'rx';
  describe(RED: NodeAPI, states: readonly State[]): string;
  say(words: EventSentences, told: Told<State>): string;
  /** For a watch that does more than follow the units. */
  create?:
    | ((
        lease: Lease,
        listener: WatchListener<UnitEvent<State>>,
        chosen: number | undefined,
      ) => UnitWatch<State>)
    | undefined;
  /** Whether a state says all that the status needs. */
  isKnown(state: State): boolean;
}

/** The behaviour of a node that watches bays or channels. */
export function unitBehaviour<State extends object>(
  context: NodeContext,
  { kind, prefix, ...unitNode }: UnitNode<State>,
): WatchBehaviour<UnitEvent<State>, UnitWatch<State>> {
  const { RED, settings } = context;
  const site = deviceSourceOf(context) === 'site' ? siteById(RED, settings.text('site')) : undefined;
  const words = eventWords(RED, site instanceof SscError ? undefined : site?.view.language);
  const choice = settings.choice(kind.noun, ['all', '1', '2', '3', '4']);
  const chosen = choice === 'all' ? undefined : Number(choice);
  const events = settings.choices('events', [...unitNode.events, 'read']);

  const fields = (id: string, unit: number, payload: State, previous: State | null): Message => ({
    topic: `${id}/${prefix}${unit}`,
    [kind.noun]: unit,
    payload: kind.copy(payload),
    previous: previous && kind.copy(previous),
    at: new Date().toISOString(),
  });

  function read(watch: UnitWatch<State>, request: Request): void {
    const known = watch.known();
    const device = watch.lease.info();
    if (known.length === 0) throw nothingKnown(watch.lease);
    const doubt = watch.online ? '' : ` ${words.lastKnown}`;
    request.answer(
      known.map(([unit, payload]) => ({
        ...fields(device.id, unit, payload, null),
        text: unitNode.say(words, { event: 'read', payload, device }) + doubt,
      })),
    );
  }

  function identify({ lease }: UnitWatch<State>, request: Request): void {
    const wanted = chosen ?? unitIn(request.msg, kind.noun);
    if (!lease.modelKnown) throw nothingKnown(lease);
    const units = unitsOn(lease, kind, wanted);
    if (units instanceof SscError) throw units;
    lease.write(kind.identify(lease.catalogue, units), false, (result) => {
      const failures = result.error ? [result.error] : result.value.failures;
      if (failures.length > 0) request.fail(failures);
      else request.answer([]);
    });
  }

  return {
    actions: ['read', 'subscribe', 'unsubscribe', 'identify'],
    what: chosen === undefined ? `a ${kind.noun}` : `a ${kind.noun} ${chosen}`,
    suits: (catalogue) => kind.count(catalogue) >= (chosen ?? 1),
    create: (lease, listener) =>
      unitNode.create?.(lease, listener, chosen) ?? new UnitWatch(lease, listener, kind, chosen),
    message({ event, unit, payload, previous, late, warning }, { lease }) {
      if (!events.has(event)) return undefined;
      const device = lease.info();
      const text = unitNode.say(words, { event, payload, warning, device });
      const msg = Object.assign(fields(device.id, unit, payload, previous), { event, late, text });
      return warning === undefined ? msg : Object.assign(msg, { warning });
    },
    status(watch) {
      // Events keep a bay's last occupancy through a refusal, but the status must not.
      const reported = watch.reported();
      if (!reported.every((state) => unitNode.isKnown(state)))
        return unknownStatus(unitNode.describe(RED, reported));
      return valueStatus(
        unitNode.describe(
          RED,
          watch.known().map(([, state]) => state),
        ),
      );
    },
    perform: (action, watch, request) => (action === 'identify' ? identify : read)(watch, request),
  };
}
