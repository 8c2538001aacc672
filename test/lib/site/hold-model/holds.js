// Which channels each mute node must be holding, from the messages that it was sent.

/** What one message holds. It keeps a channel until it ends, wherever the receiver moves. */
class Claim {
  channels = new Set();
  /** The rooms that it has found a receiver in. */
  served = new Set();

  /** A target is `{ rooms }`, where none means all, or `{ channel }`. */
  constructor(node, target) {
    Object.assign(this, { node, target, key: keyOf(node, target) });
  }

  get hasUnservedRoom() {
    return (this.target.rooms ?? []).some((room) => !this.served.has(room));
  }
}

const keyOf = (node, { rooms, channel }) => `${node} ${channel?.name ?? rooms}`;

function means({ target: { rooms, channel: only } }, channel, itsRooms) {
  return only ? only === channel : rooms.length === 0 || itsRooms.some((room) => rooms.includes(room));
}

class Holds {
  #claims = new Map();
  #roomsWhileHeld = new Map();

  constructor(receivers, permissions) {
    Object.assign(this, { receivers, permissions });
  }

  /** The nodes that hold something. */
  get nodes() {
    return [...new Set([...this.#claims.values()].map(({ node }) => node))];
  }

  claimsOf(node) {
    return [...this.#claims.values()].filter((claim) => claim.node === node);
  }

  channelsOf(node) {
    return [...new Set(this.claimsOf(node).flatMap(({ channels }) => [...channels]))];
  }

  holdersOf(channel) {
    return this.nodes.filter((node) => this.channelsOf(node).includes(channel)).sort();
  }

  /** The rooms of a target that have no receiver now. */
  emptyRooms({ rooms = [] }) {
    return rooms.filter((room) => !this.receivers.some(({ shownRoom }) => shownRoom === room));
  }

  begin(node, target) {
    const key = keyOf(node, target);
    if (!this.#claims.has(key)) this.#claims.set(key, new Claim(node, target));
    this.extend();
    return this.#claims.get(key);
  }

  end(node, target, timely) {
    const key = keyOf(node, target);
    const held = this.#claims.get(key)?.channels ?? [];
    this.#claims.delete(key);
    // A repeated false may also put back what an earlier one left muted, in a room that has since been renamed.
    const concerned = target.channel ? [target.channel] : this.receivers.flatMap(({ channels }) => channels);
    for (const channel of new Set([...held, ...concerned]))
      if (this.holdersOf(channel).length === 0) this.permissions.released(channel, node, timely);
  }

  /** Takes in the receivers that have come to a held room. */
  extend() {
    for (const channel of this.receivers.flatMap(({ channels }) => channels)) {
      if (this.holdersOf(channel).length === 0) this.#roomsWhileHeld.set(channel, new Set());
      const known = this.#roomsWhileHeld.get(channel).add(channel.receiver.shownRoom);
      for (const claim of this.#claims.values())
        if (means(claim, channel, [channel.receiver.shownRoom])) this.#take(claim, channel);
      // A channel that a node holds still answers to every name that its room has had while it was held.
      for (const claim of this.#claims.values()) {
        if (!this.holdersOf(channel).includes(claim.node) || !means(claim, channel, [...known])) continue;
        this.#take(claim, channel);
        for (const room of known) claim.served.add(room);
      }
    }
  }

  #take(claim, channel) {
    if (claim.channels.has(channel)) return;
    this.permissions.held(channel, claim.node, this.holdersOf(channel).length === 0);
    claim.channels.add(channel);
  }
}

module.exports = { Holds };
