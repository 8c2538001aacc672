// Holds and plain mutes, wired as in a site, on receivers that answer when the test lets them.
const assert = require('node:assert/strict');
const { SscError } = require('../../../../lib/protocol/errors');
const { EVERYTHING } = require('../../../../lib/site/mute/claims');
const { Holds } = require('../../../../lib/site/mute/holds');
const { Receivers } = require('../../../../lib/site/commands/mute-requests');
const { Switching } = require('../../../../lib/site/commands/mute-commands');
const { Scope } = require('../../../../lib/site/config/scope');
const { memberOf } = require('../fakes');

const muteOf = (channel) => `/rx${channel}/mute_state`;
const linkOf = (channel) => `/mates/tx${channel}/active`;

/** Such as "muted 2 b:SSC_TIMEOUT c/1:SSC_HELD". */
function summary({ muted, confirmed, misses }) {
  const missed = misses.map(
    ({ member, channel, failure }) =>
      `${member?.key ?? ''}${channel === null ? '' : `/${channel}`}:${failure.code}`,
  );
  return [muted ? 'muted' : 'unmuted', confirmed, ...missed].join(' ');
}

class FakeLease {
  state = 'online';
  adviceOnSilence = 'Check its cable.';
  values = new Map(
    [1, 2].flatMap((channel) => [
      [muteOf(channel), false],
      [linkOf(channel), true],
    ]),
  );
  /** The code with which a write to an address fails. */
  refuses = new Map();

  constructor(rig, key) {
    Object.assign(this, { rig, key });
  }

  read(addresses, kind, done) {
    assert.equal(kind, 'read');
    this.#ask(done, () => ({
      values: new Map(addresses.map((address) => [address, this.values.get(address)])),
    }));
  }

  writeMutes(addresses, muted, _origin, done) {
    for (const address of addresses)
      this.rig.written.push(`${muted ? 'mute' : 'unmute'} ${this.key}/${address[3]}`);
    this.#ask(done, () => ({
      failures: addresses.flatMap((address) => {
        if (this.refuses.has(address)) return new SscError(this.refuses.get(address), 'Refused.', address);
        this.values.set(address, muted);
        return [];
      }),
    }));
  }

  #ask(done, act) {
    const silent = { error: new SscError('SSC_TIMEOUT', 'No answer.') };
    this.rig.requests.push(() => done(this.state === 'offline' ? silent : { value: act() }));
  }
}

class HoldRig {
  members = [];
  requests = [];
  written = [];
  reports = [];
  logged = [];
  /** The devices, or "holds", that the site has been told to save and to show anew. */
  changes = new Set();
  firstSearch = false;

  constructor(records = []) {
    const host = {
      members: () => this.members,
      firstSearch: () => this.firstSearch,
      timeout: () => 2000,
      changed: (member, holdsToo = true) => holdsToo && this.changes.add(member?.key ?? 'holds'),
      log: (text) => this.logged.push(text),
    };
    this.receivers = new Receivers(host);
    this.holds = new Holds(records, this.receivers, host);
    this.switching = new Switching(this.receivers, this.holds, host);
  }

  add(key, fields) {
    const member = memberOf(key, fields);
    const lease = (member.lease = new FakeLease(this, key));
    lease.state = member.presence;
    member.readings = {
      get current() {
        return member.presence === 'online';
      },
      value: (address) => lease.values.get(address),
    };
    this.members.push(member);
    this.place(member, member.room);
    return member;
  }

  place(member, room) {
    member.room = room;
    this.receivers.placed(member);
    this.holds.cover(member);
  }

  setPresence(member, presence) {
    member.presence = member.lease.state = presence;
    for (const channel of member.channels) channel.answeredMuted = channel.answeredLinked = null;
    this.receivers.used(member)?.review();
  }

  /** Something else changes a channel's mute or link. */
  change(member, address, value) {
    member.lease.values.set(address, value);
    this.receivers.used(member)?.review();
  }

  node(id, { rooms, ...settings } = {}) {
    const report = (tally) => this.reports.push(`again ${summary(tally)}`);
    const holder = {
      id,
      name: `Node ${id}`,
      scope: new Scope(rooms),
      restore: true,
      limitMs: 0,
      report,
      ...settings,
    };
    this.holds.attach(holder);
    return holder;
  }

  hold(node, selection) {
    this.holds.hold(node, { ...EVERYTHING, ...selection }, this.#report);
    return this;
  }

  letGo(node, selection, timely = true) {
    this.holds.letGo(node, { ...EVERYTHING, ...selection }, timely, this.#report);
    return this;
  }

  set(value, selection, rooms) {
    this.switching.set(new Scope(rooms), { ...EVERYTHING, ...selection }, value, this.#report);
    return this;
  }

  /** Lets the receivers answer. Gives the writes and the reports since the last call. */
  run() {
    for (let turns = 0; this.requests.length > 0; turns++) {
      if (turns > 100) throw new Error('The requests never end.');
      this.requests.shift()();
    }
    this.holds.followUp();
    return [...this.written.splice(0), ...this.reports.splice(0)].join(', ');
  }

  get leftMuted() {
    return this.members.flatMap(({ channels }) =>
      channels.filter(({ record }) => record.leftMuted).map(({ key }) => key),
    );
  }

  #report = (tally) => {
    this.lastTally = tally;
    this.reports.push(summary(tally));
  };
}

module.exports = { HoldRig, linkOf, muteOf };
