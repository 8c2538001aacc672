// Holds and plain mutes, wired as in a site, on receivers that answer when the test lets them.
const { SscError } = require('../../../../lib/protocol/errors');
const { MuteCommands } = require('../../../../lib/site/commands/mute-commands');
const { heldError } = require('../../../../lib/site/commands/unmute-rules');
const { Scope } = require('../../../../lib/site/config/scope');
const { observeLink, observeMute } = require('../../../../lib/site/devices/observations');
const { channelKey } = require('../../../../lib/site/model/device');
const { holdNamesOn } = require('../../../../lib/site/model/snapshots');
const { EVERYTHING } = require('../../../../lib/site/mute/claims');
const { HoldRegistry } = require('../../../../lib/site/mute/holds');
const { MuteReconciler } = require('../../../../lib/site/mute/reconciler');
const { deviceOf, modelOf } = require('../fakes');

const muteOf = (channel) => `/rx${channel}/mute_state`;
const linkOf = (channel) => `/mates/tx${channel}/active`;
const BY = { source: 'node', name: 'Test', client: null };

/** Such as "muted 2 b:SSC_TIMEOUT c/1:SSC_HELD". */
function summary({ muted, confirmed, unconfirmed }) {
  const missed = unconfirmed.map(
    ({ device, channel, failure }) =>
      `${channel ? channelKey(channel) : (device?.key ?? '')}:${failure.code}`,
  );
  return [muted ? 'muted' : 'unmuted', confirmed, ...missed].join(' ');
}

class FakeLease {
  state = 'online';
  values = new Map(
    [1, 2].flatMap((channel) => [
      [muteOf(channel), false],
      [linkOf(channel), true],
    ]),
  );
  /** The code with which a write to an address fails. */
  refuses = new Map();

  constructor(rig, device) {
    Object.assign(this, { rig, device });
  }

  readUrgently(addresses, done) {
    this.#ask(done, () => ({
      values: new Map(addresses.map((address) => [address, this.values.get(address)])),
      failures: [],
    }));
  }

  writeMutes(addresses, muted, _origin, done) {
    for (const address of addresses)
      this.rig.written.push(`${muted ? 'mute' : 'unmute'} ${this.device.key}/${address[3]}`);
    this.#ask(done, () => {
      const failures = addresses.flatMap((address) => {
        if (this.refuses.has(address)) return new SscError(this.refuses.get(address), 'Refused.', address);
        this.values.set(address, muted);
        return [];
      });
      this.rig.observe(this.device);
      return { failures };
    });
  }

  #ask(done, act) {
    const silent = { error: new SscError('SSC_TIMEOUT', 'No answer.') };
    this.rig.requests.push(() => done(this.state === 'offline' ? silent : { value: act() }));
  }
}

class HoldRig {
  model = modelOf();
  requests = [];
  written = [];
  reports = [];
  logged = [];
  /** How often the site has been told to save its memory. */
  saves = 0;
  #leases = new Map();

  constructor() {
    const { model } = this;
    this.reconciler = new MuteReconciler(model, { leaseOf: (device) => this.#leases.get(device) });
    this.holds = new HoldRegistry(model, this.reconciler, { log: (text) => this.logged.push(text) });
    this.mutes = new MuteCommands(model, { resolve: () => undefined }, this.holds, this.reconciler);
    model.on('important', () => this.saves++);
  }

  set firstSearch(running) {
    this.model.searchedWith = running ? null : this.model.config.searchKey;
  }

  /** Gives the device, with its fake `lease`. */
  add(key, fields) {
    const device = deviceOf(key, fields);
    this.model.devices.set(key, device);
    if (device.model !== null) this.#leases.set(device, (device.lease = new FakeLease(this, device)));
    this.#connect(device, device.presence);
    this.place(device, device.room);
    return device;
  }

  place(device, room) {
    device.room = room;
    this.model.emit('device-placed', device);
  }

  setPresence(device, presence) {
    this.#connect(device, presence);
    this.model.emit('readings-changed', device);
  }

  /** The site closes its connections. */
  disconnect() {
    for (const device of this.#leases.keys()) {
      this.#connect(device, 'connecting');
      device.monitoring = 'off';
    }
    this.#leases.clear();
    this.reconciler.stop();
  }

  deploy() {
    this.model.deployedAt = performance.now() + 0.5;
    this.reconciler.dropWaitingUnmutes();
    this.mutes.decideToggle();
  }

  /** Something else changes a channel's mute or link. */
  change(device, address, value) {
    device.lease.values.set(address, value);
    this.observe(device);
    this.model.emit('readings-changed', device);
  }

  /** Does what a monitor does with a device's values. */
  observe(device) {
    for (const channel of device.monitoring === 'current' ? device.channels : []) {
      observeMute(this.model, channel, device.lease.values.get(muteOf(channel.number)) ?? null);
      observeLink(channel, device.lease.values.get(linkOf(channel.number)));
    }
  }

  node(id, { rooms, name = `Node ${id}`, ...given } = {}) {
    const settings = { restore: true, limitMs: 0, trustStandby: false, ...given };
    const holder = { id, name, scope: new Scope(rooms), settings };
    this.holds.adopt(holder);
    return holder;
  }

  hold(node, selection) {
    this.mutes.hold(node, { ...EVERYTHING, ...selection }, this.#origin(), this.#report);
    return this;
  }

  release(node, selection, timely = true) {
    this.mutes.release(node, { ...EVERYTHING, ...selection }, this.#origin(timely), this.#report);
    return this;
  }

  set(value, selection, rooms) {
    const target = [new Scope(rooms), { ...EVERYTHING, ...selection }];
    if (value === 'toggle') this.mutes.toggle(...target, this.#origin(), this.#report);
    else this.mutes.set(...target, value, this.#origin(), this.#report);
    return this;
  }

  /** Does what a site's update does for mutes. */
  update() {
    this.mutes.proceed();
    for (const { result } of this.mutes.reviewHolds(performance.now()))
      this.reports.push(`again ${summary(result)}`);
  }

  /** Lets the receivers answer. Gives the writes and the reports since the last call. */
  run() {
    for (let turns = 0; this.requests.length > 0; turns++) {
      if (turns > 100) throw new Error('The requests never end.');
      this.requests.shift()();
    }
    this.update();
    return [...this.written.splice(0), ...this.reports.splice(0)].join(', ');
  }

  namesOn(channel) {
    return holdNamesOn(this.model, channel);
  }

  objectionTo(channel) {
    return heldError(this.model, channel);
  }

  get leftMuted() {
    const channels = [...this.model.devices.values()].flatMap(({ channels }) => channels);
    return channels.filter(({ leftMuted }) => leftMuted).map(channelKey);
  }

  #connect(device, presence) {
    device.presence = presence;
    if (!device.lease) return;
    device.lease.state = presence;
    device.monitoring = presence === 'online' ? 'current' : 'catching-up';
    device.silence = presence === 'offline' ? 'Check its cable.' : null;
    for (const { mute, link } of device.channels) mute.current = link.current = false;
    this.observe(device);
  }

  #origin(timely = true) {
    return { by: BY, issuedAt: timely ? Math.max(performance.now(), this.model.deployedAt) : -Infinity };
  }

  #report = (result) => {
    this.lastResult = result;
    this.reports.push(summary(result));
  };
}

module.exports = { HoldRig, linkOf, muteOf };
