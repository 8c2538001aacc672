import type { Node, NodeAPI } from 'node-red';
import { VARIABLE } from './variable-syntax';

/** Gives an environment variable's value, or undefined if it is not set. */
export type Variables = (name: string) => unknown;

/** Node-RED's own look-up, which its published types lack. */
interface SettingLookup {
  getSetting(node: Node | undefined, name: string): unknown;
}

/** The variables that a node sees: those of its group, subflow and tab, then the global ones. */
export function variablesOf(RED: NodeAPI, node: Node | undefined): Variables {
  return (name) => (RED.util as unknown as SettingLookup).getSetting(node, name);
}

/**
 * Node-RED fills in a `${VARIABLE}` only where it is the whole setting. This fills in the others, and
 * leaves and names those that are not set.
 */
export function fillIn(text: string, variables: Variables): { filled: string; unset: string[] } {
  const unset: string[] = [];
  const filled = text.replace(VARIABLE, (whole, name: string) => {
    const value = variables(name);
    if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean')
      return String(value);
    unset.push(name);
    return whole;
  });
  return { filled, unset };
}
