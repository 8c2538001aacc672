/** Every node is built with the same texts, so any node's namespace will do. */
const NAMESPACE = '@ssc-flows/node-red-speechline/ssc-device';

type Values = Readonly<Record<string, string | number>>;

export function t(key: string, values?: Values): string {
  return RED._(`${NAMESPACE}:${key}`, values);
}

/** The catalogue's English text is its own key, so one without a translation stays English. */
export function translateCatalogue(section: 'description' | 'option', english: string): string {
  const options = { ns: NAMESPACE, nsSeparator: false, keySeparator: '|', defaultValue: english };
  return RED._(`${section}|${english}`, options);
}

/**
 * The runtime gives its reasons in English, each with a code. Other languages have a text for each code in
 * `advice.json`. Undefined in English, and for a code that has no text.
 */
export function translateAdvice(code: string, values?: Values): string | undefined {
  const key = ['advice', code].join('.');
  const text = t(key, values);
  return text.endsWith(key) ? undefined : text;
}

/** Text from users and devices enters the page through here, so it never becomes markup. */
export function element(className: string, text = ''): JQuery {
  return $('<div>').addClass(className).text(text);
}

const NOTE_ICONS = {
  busy: 'fa-spinner fa-spin',
  info: 'fa-info-circle',
  success: 'fa-check-circle',
  warning: 'fa-exclamation-triangle',
  error: 'fa-times-circle',
};

/** A line of feedback under a field, with an optional second line. */
export function note(kind: keyof typeof NOTE_ICONS, text: string, detail = ''): JQuery {
  return element(`ssc-note ssc-${kind}`).append(
    $('<i>').addClass(`fa ${NOTE_ICONS[kind]}`),
    element('', text).append(element('ssc-muted', detail)),
  );
}
