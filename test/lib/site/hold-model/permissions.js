// When a channel may be unmuted, and how it must end up. It knows only what was done and asked for, and when.
const { now } = require('./devices');

/** An older unmute is never sent. */
const TIMELY_MS = 5000;
/** How long a slow receiver may take over a write that was sent in time. */
const IN_FLIGHT_MS = 500;

class Account {
  /** Whether it was certainly muted, or certainly live, before its holds. */
  before = undefined;
  /** The holds whose timely false may unmute it. */
  owedBy = new Set();
  /** It was live before a hold, and nobody has had a say since. */
  mustReturn = false;
  /** A node has confirmed a mute, and nobody has had a say since. */
  mustStaySilent = false;
  /** Counts what has been done to it or asked of it. */
  version = 0;
  muteUnderWay = false;
  unmutesUnderWay = 0;
  /** How often its last hold has ended. */
  releases = 0;
  /** The version at the last deploy, which ends any wait for a link. */
  waitsForNoLink = -1;
  heldAt = -Infinity;
  /** Infinity while an unmute may be waiting for a link. */
  unmuteAllowedUntil = -Infinity;
}

class Permissions {
  #accounts;

  constructor(channels) {
    this.#accounts = new Map(channels.map((channel) => [channel, new Account()]));
  }

  of(channel) {
    return this.#accounts.get(channel);
  }

  held(channel, node, isFirst) {
    const account = this.of(channel);
    const { receiver, linked, muted } = channel;
    if (isFirst) {
      const certain = receiver.isSteady && receiver.manner !== 'echoes' && account.unmuteAllowedUntil < now();
      account.before = certain && linked && !account.muteUnderWay ? muted : undefined;
      account.mustReturn ||= account.before === false;
      account.heldAt = now();
    }
    account.version++;
    if (account.before !== true) account.owedBy.add(node);
  }

  released(channel, node, timely) {
    const account = this.of(channel);
    account.releases++;
    if ((timely && account.owedBy.has(node)) || account.unmutesUnderWay > 0) this.unmuteRequested(channel);
  }

  /** A timely unmute of a channel that nothing holds. */
  unmuteRequested(channel) {
    const account = this.of(channel);
    account.version++;
    account.mustStaySilent = false;
    account.unmuteAllowedUntil = channel.linked ? now() + TIMELY_MS : Infinity;
  }

  /** A person has used the microphone, or the receiver can no longer be relied on to do as it says. */
  hadASay(channel) {
    const account = this.of(channel);
    account.version++;
    account.mustReturn = account.mustStaySilent = false;
    channel.touchedAt = now();
  }

  /** A deliberate mute has been sent. Gives what to call with whether it was confirmed. */
  muteRequested(channel, isHeld) {
    const account = this.of(channel);
    const version = ++account.version;
    // The event for a microphone that was taken just now may reach its mute node after this mute.
    const isUntouched = now() - channel.touchedAt > IN_FLIGHT_MS;
    const reliable = isUntouched && channel.receiver.isSteady && channel.receiver.manner === 'obeys';
    account.mustReturn = false;
    account.muteUnderWay = true;
    return (confirmed) => {
      account.muteUnderWay = false;
      if (!confirmed || !reliable || account.version !== version) return;
      account.mustStaySilent = true;
      account.owedBy.clear();
      account.unmuteAllowedUntil = -Infinity;
      if (isHeld) account.before = true;
    };
  }

  /** What was asked for before a deploy or restart may still be in flight, but waits for no link. */
  deployed() {
    for (const account of this.#accounts.values()) {
      if (account.unmuteAllowedUntil > now()) account.unmuteAllowedUntil = now() + TIMELY_MS;
      account.waitsForNoLink = account.version;
    }
  }

  /** Call it as time passes. */
  followLinks() {
    for (const [{ linked }, account] of this.#accounts) {
      if (linked && account.unmuteAllowedUntil === Infinity) account.unmuteAllowedUntil = now() + TIMELY_MS;
      const mayWait = account.unmuteAllowedUntil > now() && account.waitsForNoLink !== account.version;
      if (!linked && mayWait) account.unmuteAllowedUntil = Infinity;
    }
  }

  /** What is wrong with an unmute that reaches the receiver now, if anything. */
  objectionToUnmute(channel, isHeld) {
    const { heldAt, unmuteAllowedUntil } = this.of(channel);
    if (isHeld && now() - heldAt > IN_FLIGHT_MS) return `${channel.name} was unmuted while held`;
    return now() > unmuteAllowedUntil + IN_FLIGHT_MS ? `${channel.name} was unmuted by surprise` : undefined;
  }

  /** It has been seen live with no hold, so no hold owes it anything. */
  settled(channel) {
    const account = this.of(channel);
    account.mustReturn = false;
    account.owedBy.clear();
  }
}

module.exports = { Permissions };
