// How a setting names an environment variable. The editor imports this too.
export const VARIABLE = /\$\{([^}]*)\}/g;

export function hasVariable(text: string): boolean {
  return text.search(VARIABLE) >= 0;
}
