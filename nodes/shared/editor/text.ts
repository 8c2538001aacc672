/** Every node is built with the same texts, so any node's namespace will do. */
const NAMESPACE = '@ssc-flows/node-red-speechline/ssc-device';

export function t(key: string, values?: Readonly<Record<string, string | number>>): string {
  return RED._(`${NAMESPACE}:${key}`, values);
}

/** The catalogue's English text is its own key, so one without a translation stays English. */
export function translateCatalogue(section: 'description' | 'option', english: string): string {
  const options = { ns: NAMESPACE, nsSeparator: false, keySeparator: '|', defaultValue: english };
  return RED._(`${section}|${english}`, options);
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
