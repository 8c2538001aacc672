import type { Method } from '../../catalogue/types';
import type { Message } from '../../protocol/decode';
import { IDENTITY, OSC } from '../../protocol/osc';
import { SUBSCRIPTION_ENDED } from '../../protocol/status';
import { flattenAll } from '../../protocol/tree';
import { cancel, read, refusalIn, subscribe } from './requests';
import type { Survey } from './survey';

const LIFETIME = { short: 1, usual: 10, long: 3600 };

/** Subscribable on every family, and it does not change by itself. */
const QUIET_ADDRESS = IDENTITY.name;

/** Subscribes, and waits for the current value, which may come with the acknowledgement or after it. */
async function subscribeAndListen({ connection }: Survey, lifetime: number) {
  let heard: Message | undefined;
  const hasValue = (message: Message) => message.values.has(QUIET_ADDRESS);
  const listener = (message: Message) => {
    if (hasValue(message)) heard ??= message;
  };
  connection.on('message', listener);
  try {
    const answer = await connection.ask(subscribe(QUIET_ADDRESS, lifetime));
    const accepted = answer !== undefined && refusalIn(answer) === undefined;
    const notification =
      heard ?? (accepted ? await connection.next(hasValue, connection.pace.timeout) : undefined);
    const echo = flattenAll(answer?.values.get(OSC.subscribe));
    const places = [
      (echo.get(QUIET_ADDRESS) ?? null) !== null && 'inside the acknowledgement',
      notification && (notification === answer ? 'beside the acknowledgement' : 'in a notification'),
    ];
    const value = places.filter(Boolean).join(' and ') || 'not sent';
    return { answer, accepted, notification, value, granted: echo.get('/#/lifetime') ?? null };
  } finally {
    connection.off('message', listener);
  }
}

async function timeExpiry({ connection }: Survey): Promise<string> {
  await connection.ask(subscribe(QUIET_ADDRESS, LIFETIME.short));
  const start = performance.now();
  const patience = LIFETIME.short * 2000 + connection.pace.timeout;
  const ended = await connection.next(
    ({ statuses }) => statuses.some(({ code }) => code === SUBSCRIPTION_ENDED),
    patience,
  );
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  return `a lifetime of ${LIFETIME.short} s gives ${ended ? '310 after' : 'no 310 within'} ${seconds} s`;
}

export async function observeSubscription(survey: Survey): Promise<void> {
  const { behaviour, connection } = survey;
  try {
    const { answer, accepted, notification, value } = await subscribeAndListen(survey, LIFETIME.usual);
    behaviour.subscription = accepted ? 'accepted' : `not accepted: ${refusalIn(answer) ?? 'no answer'}`;
    if (!accepted) return;
    behaviour.initialValue = value;
    const separate = notification !== undefined && notification !== answer;
    behaviour.xidOnNotifications = !separate ? 'not seen' : notification.xid === undefined ? 'no' : 'yes';
    const renewal = await subscribeAndListen(survey, LIFETIME.long);
    behaviour.valueOnRenewal = renewal.value;
    const outcome = renewal.accepted ? `acknowledged as ${JSON.stringify(renewal.granted)}` : 'not accepted';
    behaviour.longLifetime = `${LIFETIME.long} s is ${outcome}`;
    behaviour.expiry = await timeExpiry(survey);
  } finally {
    await connection.ask(cancel(QUIET_ADDRESS));
  }
}

function compareSubscribable(
  survey: Survey,
  { address, subscribable }: Method,
  refusal: string | undefined,
): void {
  const outcome = refusal ?? 'accepted';
  if (subscribable === null) survey.adds('subscription', address, outcome);
  else if (subscribable !== (refusal === undefined)) {
    survey.differs(
      'subscription',
      address,
      `${outcome}, where the catalogue has it as ${subscribable ? '' : 'not '}subscribable`,
    );
  }
}

/** Subscribes to one address at a time, as the one hardware-tested driver does, and cancels at once. */
export async function trySubscriptions(survey: Survey): Promise<void> {
  const { connection, catalogue, values } = survey;
  const refusals = new Map<Method, string | undefined>();
  try {
    for (const method of catalogue.methods.values()) {
      if (!values.has(method.address) || survey.lacksLink(method)) continue;
      const answer = await connection.ask(subscribe(method.address, LIFETIME.usual));
      const code = refusalIn(answer);
      if (code === undefined) await connection.ask(cancel(method.address));
      // Silence is a refusal only if the device still answers a read.
      if (survey.lacks(method) && (!answer || code !== undefined)) continue;
      if (answer) refusals.set(method, code === undefined ? undefined : `refused with ${code}`);
      else if (await connection.ask(read([IDENTITY.product]))) refusals.set(method, 'not answered');
    }
  } finally {
    if (refusals.size > 0 && ![...refusals.values()].includes(undefined)) {
      survey.differs(
        'subscription',
        OSC.subscribe,
        'all are refused: close other clients or restart the device',
      );
    } else {
      for (const [method, refusal] of refusals) compareSubscribable(survey, method, refusal);
    }
  }
}
