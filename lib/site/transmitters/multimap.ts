/** Files each item under one key at a time, and finds all items of a key. */
export class Multimap<Item> {
  private readonly items = new Map<string, Item[]>();
  private readonly keys = new Map<Item, string>();

  get(key: string | null): readonly Item[] {
    return (key === null ? undefined : this.items.get(key)) ?? [];
  }

  /** Null takes the item out. Gives the keys that are concerned: the one before, and this one. */
  file(item: Item, key: string | null): string[] {
    const before = this.keys.get(item) ?? null;
    if (before === key) return key === null ? [] : [key];
    if (before !== null) {
      const rest = this.get(before).filter((other) => other !== item);
      if (rest.length > 0) this.items.set(before, rest);
      else this.items.delete(before);
    }
    if (key === null) this.keys.delete(item);
    else {
      this.keys.set(item, key);
      this.items.set(key, this.get(key).concat([item]));
    }
    return [before, key].filter((each) => each !== null);
  }
}
