// The parts of Node-RED's editor that we use. Its published types lack several of them.

interface PropertyDefinition {
  /** What a node gets when it is added in the editor. */
  readonly value: unknown;
  /** Our own addition: what the runtime assumes if a saved flow lacks the property, where that is not `value`. */
  readonly whenMissing?: unknown;
  /** The type of config node that the property names. */
  readonly type?: string;
}

interface EditorNode {
  [property: string]: unknown;
  readonly id: string;
  readonly type: string;
  readonly _def: {
    readonly category: string;
    readonly defaults: Readonly<Record<string, PropertyDefinition>>;
  };
  /** False if a validator has objected. */
  readonly valid?: boolean;
  /** The nodes that use this config node. */
  readonly users?: readonly EditorNode[];
}

declare const RED: {
  _(key: string, values?: object): string;
  events: {
    on(event: 'nodes:change', listener: (node: EditorNode) => void): void;
    on(event: 'registry:node-type-added', listener: (type: string) => void): void;
  };
  nodes: {
    node(id: string): EditorNode | null | undefined;
    eachConfig(visit: (node: EditorNode) => void): void;
  };
  settings: {
    readonly httpNodeRoot?: string | false;
    readonly sscBoardAdminRoot?: string;
    readonly user?: { readonly username?: string };
  };
  user: { hasPermission(permission: string): boolean };
  utils: { validateTypedProperty(value: string, type: string, options: object): true | string };
};

interface Completion {
  readonly value: string;
  readonly label: JQuery;
}

interface JQuery {
  autoComplete(
    options:
      'destroy' | { minLength: number; search(text: string, done: (found: Completion[]) => void): void },
  ): this;
  typedInput(options: { types: readonly (string | object)[]; typeField: JQuery }): this;
  typedInput(action: 'type' | 'value', value: string): this;
}

declare module '*.css' {
  const text: string;
  export default text;
}
