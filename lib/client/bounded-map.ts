/** Keeps a map within its limit after one insertion, by dropping the entry that has been there longest. */
export function dropOldestOver(limit: number, map: Map<unknown, unknown>): void {
  if (map.size > limit) map.delete(map.keys().next().value);
}
