import { BIRTH_TOPIC, problemsTopic } from './home-assistant';
import type { Topics } from './topics';

/**
 * What a node listens to, with the QoS of each filter. Only commands have QoS 1: a broker queues few such messages
 * for a client, and the retained status of a thousand devices would crowd them out.
 */
export function subscriptionsOf(
  topics: Topics,
  { control, homeAssistant }: { control: boolean; homeAssistant: boolean },
): Record<string, 0 | 1> {
  const listened = [topics.status, topics.problems, topics.rooms, topics.publisher, topics.of('+', 'status')];
  if (homeAssistant) listened.push(BIRTH_TOPIC, problemsTopic(topics));
  const subscriptions: Record<string, 0 | 1> = Object.fromEntries(listened.map((filter) => [filter, 0]));
  if (control) subscriptions[topics.of('+', 'set/#')] = 1;
  return subscriptions;
}
