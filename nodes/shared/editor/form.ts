// Reading a node's settings, whether they are saved or being edited.

/** What each field of a node's open form showed at first. */
const openForms = new WeakMap<EditorNode, Map<string, string>>();

export function field(node: EditorNode, property: string): JQuery {
  return $(`#node-${node._def.category === 'config' ? 'config-' : ''}input-${property}`);
}

export function textOf(value: unknown): string {
  if (value === undefined || value === null) return '';
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** A list may be saved as an array, or with line breaks, which a text field would swallow. */
export function listText(value: unknown): string {
  const text = Array.isArray(value) ? value.map(textOf).join(', ') : textOf(value);
  return text.trim().replace(/\s*[\r\n]\s*/g, ', ');
}

/** Gives a list with one entry to a line, because its entries may hold commas. */
export function linesText(value: unknown): string {
  return Array.isArray(value) ? value.map(textOf).join('\n') : textOf(value);
}

export function linesOf(text: string): string[] {
  return text
    .split(/[\r\n]/)
    .map((line) => line.trim())
    .filter(Boolean);
}

/** The saved setting, or what the runtime assumes if the flow lacks it. */
export function saved(node: EditorNode, property: string): unknown {
  const definition = node._def.defaults[property];
  return node[property] ?? definition?.whenMissing ?? definition?.value;
}

export function savedText(node: EditorNode, property: string): string {
  return textOf(saved(node, property)).trim();
}

export function shown(input: JQuery): string {
  return input.is(':checkbox') ? String(input.is(':checked')) : textOf(input.val());
}

/** The setting as the user sees it now: in the form while that is open, else as saved. */
export function current(node: EditorNode, property: string): string {
  return openForms.has(node) ? shown(field(node, property)).trim() : savedText(node, property);
}

/** Whether a picker names a config node. While the form is open, Node-RED gives `_ADD_` for none. */
export function isChosen(id: string): boolean {
  return id !== '' && id !== '_ADD_';
}

/** Whether a site is chosen, in a node that also works without one. */
export function hasSite(node: EditorNode): boolean {
  return isChosen(current(node, 'site'));
}

function show(input: JQuery, value: unknown): void {
  const needsJoining = input.hasClass('ssc-list') && (input.is('input') || Array.isArray(value));
  const asText = input.hasClass('ssc-lines') ? linesText : textOf;
  const text = needsJoining ? listText(value) : asText(value);
  if (input.is(':checkbox')) {
    input.prop('checked', text === 'true');
    return;
  }
  input.val(text);
  // A value that the list lacks, such as an environment variable, is added, or another option would be shown.
  if (input.is('select') && shown(input) !== text) input.append(new Option(text, text)).val(text);
}

/** Builds a form's widgets. What it returns runs when the form closes, and is told whether to save. */
export type Prepare = (node: EditorNode) => ((save: boolean) => void) | undefined;

/** The `onedit…` handlers of a node whose form is made of these parts. */
export function formHandlers(...parts: Prepare[]) {
  let closers: ReturnType<Prepare>[] = [];

  function close(node: EditorNode, save: boolean): void {
    for (const closer of closers) closer?.(save);
    // Node-RED saves each field that it finds by id. An untouched one must leave the flow as it was.
    for (const [property, atFirst] of openForms.get(node) ?? []) {
      const input = field(node, property);
      if (shown(input) === atFirst) input.removeAttr('id');
    }
    openForms.delete(node);
  }

  return {
    prepare(this: EditorNode): void {
      const properties = Object.keys(this._def.defaults);
      // Node-RED fills in the pickers of config nodes, whose defaults name a type.
      for (const property of properties.filter((name) => !this._def.defaults[name]?.type)) {
        show(field(this, property), saved(this, property));
      }
      const atFirst = new Map<string, string>();
      openForms.set(this, atFirst);
      closers = parts.map((part) => part(this));
      for (const property of properties) atFirst.set(property, shown(field(this, property)));
    },
    save(this: EditorNode): void {
      close(this, true);
    },
    cancel(this: EditorNode): void {
      close(this, false);
    },
  };
}
