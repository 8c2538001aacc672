// The sentences of reports, problems, alerts and lists, by language.
import { alerts as germanAlerts } from './de/alerts';
import { events as germanEvents } from './de/events';
import { lists as germanLists } from './de/lists';
import { site as germanSite } from './de/site';
import { alerts, type AlertSentences } from './en/alerts';
import { events, type EventSentences } from './en/events';
import { lists, type ListSentences } from './en/lists';
import { site, type Sentences } from './en/site';

export type { MemoryTrouble } from './phrases';
export type { EventSentences, ListSentences, Sentences };

export const LANGUAGES = ['en', 'de'] as const;
export type Language = (typeof LANGUAGES)[number];

export const SENTENCES: Record<Language, Sentences> = { en: site, de: germanSite };
export const ALERT_SENTENCES: Record<Language, AlertSentences> = { en: alerts, de: germanAlerts };
export const EVENT_SENTENCES: Record<Language, EventSentences> = { en: events, de: germanEvents };
export const LIST_SENTENCES: Record<Language, ListSentences> = { en: lists, de: germanLists };

const TIME_PARTS = { day: 'numeric', month: 'short', hour: '2-digit', minute: '2-digit' } as const;

/** Gives a function that writes an ISO time in this computer's time zone. */
export function clockFor(language: Language): (time: string) => string {
  const format = new Intl.DateTimeFormat(ALERT_SENTENCES[language].locale, TIME_PARTS);
  return (time) => format.format(new Date(time));
}
