const MAX_REMEMBERED = 4096;
const MAX_REMEMBERED_LENGTH = 100;

/**
 * An address in a tree of cached names. Devices send the same few again and again, so each string is built only
 * once.
 */
export class Place {
  private static top = new Place('');
  private static remembered = 0;
  private children: Map<string, Place> | undefined;

  private constructor(readonly address: string) {}

  static get root(): Place {
    if (Place.remembered >= MAX_REMEMBERED) {
      Place.top = new Place('');
      Place.remembered = 0;
    }
    return Place.top;
  }

  child(name: string): Place {
    let child = this.children?.get(name);
    if (child) return child;
    child = new Place(`${this.address}/${name}`);
    if (child.address.length > MAX_REMEMBERED_LENGTH) return child;
    (this.children ??= new Map()).set(name, child);
    Place.remembered++;
    return child;
  }
}
