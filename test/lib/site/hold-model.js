// A plain model of what holds may and must do. It knows only what was done to the rooms, and when.
const assert = require('node:assert/strict');
const { CHANNELS } = require('../../support/campus');

/** How long an outage, a swap or a start may go unnoticed or unrepaired. */
const UNSETTLED_MS = 9000;
/** How long an unmute may take to arrive. */
const TIMELY_MS = 4000;

class ModelChannel {
  holds = new Set();
  /** Whether it was certainly muted, or certainly live, before its holds. */
  before = undefined;
  /** The holds whose timely false may unmute it. */
  owedBy = new Set();
  /** It was live before a hold, and nobody has had a say since. */
  mustReturn = false;
  unmuteAllowedUntil = -Infinity;

  constructor(room, number) {
    Object.assign(this, { room, number, name: `${room.location}/${number}` });
  }

  get muted() {
    return this.room.receiver.get(`/rx${this.number}/mute_state`);
  }

  get linked() {
    return this.room.receiver.get(`/mates/tx${this.number}/active`);
  }
}

class HoldModel {
  violations = [];
  counts = { okReports: 0, unmutes: 0 };
  #disturbedAt = new Map();

  /** `scopes` gives the rooms of each holding node. */
  constructor(rooms, scopes) {
    this.scopes = scopes;
    this.channels = rooms.flatMap((room) => CHANNELS.map((number) => new ModelChannel(room, number)));
    for (const room of rooms) room.receiver.writes.push = (write) => this.#written(room, write);
  }

  channel(room, number) {
    return this.channels.find((channel) => channel.room === room && channel.number === number);
  }

  within(id) {
    return this.channels.filter(({ room }) => this.scopes[id].includes(room));
  }

  disturbed(room) {
    this.#disturbedAt.set(room, Date.now());
  }

  held(id) {
    for (const channel of this.within(id)) {
      if (channel.holds.size === 0) {
        const certain = this.#isSteady(channel.room) && channel.unmuteAllowedUntil < Date.now();
        channel.before = certain && channel.linked ? channel.muted : undefined;
        channel.mustReturn ||= channel.before === false;
      }
      channel.holds.add(id);
      if (channel.before !== true) channel.owedBy.add(id);
    }
  }

  letGo(id, timely) {
    for (const channel of this.within(id)) {
      channel.holds.delete(id);
      if (timely && channel.owedBy.has(id)) this.#allowUnmute(channel);
    }
  }

  taken(channel) {
    this.#allowUnmute(channel);
  }

  /** A presenter has used the mute switch, or has docked the microphone. */
  hadASay(channel) {
    channel.mustReturn = false;
  }

  /** What was asked for before may still be in flight, but waits for no link. */
  deployed() {
    for (const channel of this.channels) {
      channel.unmuteAllowedUntil = Math.min(channel.unmuteAllowedUntil, Date.now() + TIMELY_MS);
      this.disturbed(channel.room);
    }
  }

  /** Call it as time passes. */
  tick() {
    for (const channel of this.channels) {
      if (channel.unmuteAllowedUntil === Infinity && channel.linked)
        channel.unmuteAllowedUntil = Date.now() + TIMELY_MS;
      if (channel.linked) continue;
      if (channel.unmuteAllowedUntil > Date.now()) channel.unmuteAllowedUntil = Infinity;
    }
  }

  /** A report that answers a message has asked every receiver afresh. */
  reported(id, { ok, muted }, answersMessage) {
    if (!ok || !muted) return;
    this.counts.okReports++;
    for (const channel of this.within(id)) {
      if (!answersMessage && !this.#isSteady(channel.room)) continue;
      if (!channel.room.receiver.isOn) this.violations.push(`${id} was ok with ${channel.name} off`);
      else if (channel.linked && !channel.muted)
        this.violations.push(`${id} was ok with ${channel.name} live`);
    }
  }

  /** Call it when all has been on and quiet for a while. */
  compare(view) {
    const leftMuted = view.problems().filter(({ kind }) => kind === 'left-muted');
    for (const channel of this.channels) {
      const { name, room, number, holds, linked, muted } = channel;
      const shown = view.device(room.receiver.serial).channels[number - 1];
      assert.deepEqual([name, shown.heldBy.sort()], [name, [...holds].sort()]);
      if (linked) assert.deepEqual([name, shown.muted], [name, muted]);
      if (holds.size > 0) assert.ok(muted || !linked, `${name} is held but live`);
      else if (!muted) channel.mustReturn = false;
      else if (channel.mustReturn && linked) {
        const told = leftMuted.some(
          (problem) => problem.room === room.location && problem.channel === number,
        );
        assert.ok(told, `${name} stays muted for no reason that the user can see`);
      }
    }
    const others = view.problems().filter(({ kind }) => !['left-muted', 'unstable'].includes(kind));
    assert.deepEqual([others, view.holds().filter(({ ok }) => !ok)], [[], []]);
  }

  #isSteady(room) {
    return room.receiver.isOn && Date.now() - (this.#disturbedAt.get(room) ?? -Infinity) > UNSETTLED_MS;
  }

  #allowUnmute(channel) {
    if (channel.holds.size === 0)
      channel.unmuteAllowedUntil = channel.linked ? Date.now() + TIMELY_MS : Infinity;
  }

  #written(room, { address, value }) {
    const channel = this.channel(room, Number(/^\/rx(\d)\/mute_state$/.exec(address)?.[1]));
    if (!channel || value) return;
    this.counts.unmutes++;
    if (channel.holds.size > 0) this.violations.push(`${channel.name} was unmuted while held`);
    else if (Date.now() > channel.unmuteAllowedUntil)
      this.violations.push(`${channel.name} was unmuted by surprise`);
  }
}

module.exports = { HoldModel };
