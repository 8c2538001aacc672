// Two rooms under a flow with every consumer of a site, and the model that follows what is done to them.
const { onSite, siteOf } = require('../../../support/campus');
const { IN_THE_CHARGER, SET, SWITCH } = require('../../../support/muting');
const { CHECKS, faultsAtRest } = require('./checks');
const { Receiver, now } = require('./devices');
const { BoardDisplay, PREFIX, PanelDisplay, readBroker, readSite } = require('./displays');
const { Holds } = require('./holds');
const { Permissions } = require('./permissions');

const LOOK_EVERY_MS = 500;

class Scenario {
  faults = [];
  counts = { okReports: 0, failedReports: 0, unmutes: 0, fullViews: 0 };
  /** `alarm` and `exam` hold their rooms. Messages name a room to `zones`, and a channel to `seats`. */
  holdNodes = ['alarm', 'exam', 'zones', 'seats'];
  lastReports = new Map();
  /** Descriptions of the messages that are still to be answered, by ticket. */
  unanswered = new Map();
  catchingUpUntil = -Infinity;
  /** Raising one of these changes those nodes at the next deploy. */
  versions = { site: 0, nodes: 0 };

  #onAnswer = new Map();
  /** How long each complaint has lasted. */
  #complaints = new Map();

  constructor({ web, broker, tcpPort, rooms, alarmRooms }) {
    Object.assign(this, { web, broker, tcpPort, rooms, time: web.time });
    this.roomsOf = { alarm: alarmRooms, exam: ['Aula'] };
    this.roomLines = Object.values(this.roomsOf).flat();
    this.receivers = rooms.map((room) => new Receiver(room));
    this.channels = this.receivers.flatMap(({ channels }) => channels);
    this.permissions = new Permissions(this.channels);
    this.holds = new Holds(this.receivers, this.permissions);
    this.board = new BoardDisplay(web);
    this.panels = new PanelDisplay(tcpPort, this.receivers);
    for (const receiver of this.receivers)
      receiver.simulator.writes.push = (write) => this.#written(receiver, write);
    // A listed host stays with the unit that first answered there, so a swap leaves the list as it is.
    this.site = siteOf(rooms);
  }

  get nodes() {
    const info = this.versions.nodes;
    const lines = this.receivers.flatMap(({ serial, listedRoom }) =>
      listedRoom ? `${serial}, ${listedRoom}` : [],
    );
    return [
      { ...this.site, devices: lines.join('\n'), info: this.versions.site },
      onSite('alarm', 'mute', { rooms: this.roomsOf.alarm, limit: 600, info }),
      onSite('exam', 'mute', { rooms: this.roomsOf.exam }),
      onSite('zones', 'mute', { target: 'msg', info }),
      onSite('seats', 'mute', { target: 'msg' }),
      ...IN_THE_CHARGER.map((node) => ({ ...node, info })),
      SWITCH,
      SET,
      onSite('board', 'board'),
      onSite('control', 'room-control', { port: this.tcpPort, bind: '127.0.0.1', unknownWhenOffline: true }),
      onSite('mqtt', 'mqtt', { url: this.broker.url, prefix: PREFIX }),
    ];
  }

  /** Takes over a flow that has just been started. */
  follow(flow) {
    this.flow = flow;
    for (const node of [...this.holdNodes, 'switch', 'set']) {
      for (const output of [1, 2]) {
        const { all } = flow.output(node, output);
        all.push = (msg) => this.#received(node, msg, output === 1);
        for (const early of all.splice(0)) all.push(early);
      }
    }
    flow.caught.all.push = (msg) => this.#received(undefined, msg, false);
  }

  /** Sends a message that must be answered once. `onAnswer` is told whether that was a success. */
  ask(node, msg, onAnswer = () => undefined) {
    const ticket = this.#onAnswer.size + 1;
    this.#onAnswer.set(ticket, onAnswer);
    // An unmute just after a stall is late, and "Mute once" finishes a late one without a report.
    const mayBeLate = node === 'switch' && performance.now() <= this.catchingUpUntil;
    if (!mayBeLate) this.unanswered.set(ticket, `Message ${ticket} to ${node}`);
    this.flow.send(node, { ...msg, ticket });
  }

  /** Only a mute node's reports outlive a deploy, and nothing outlives a restart. */
  excuse(isExcused) {
    for (const [ticket, what] of this.unanswered) if (isExcused(what)) this.unanswered.delete(ticket);
  }

  /** A deploy or restart begins: each device is contacted afresh, and the displays reconnect. */
  interrupted() {
    this.permissions.deployed();
    for (const receiver of this.receivers) receiver.disturb();
    this.#complaints.clear();
  }

  /** Lets time pass, and looks at everything twice a second. */
  async pause(ms) {
    await this.time.settle();
    this.#look(0);
    for (let left = ms; left > 0 && this.faults.length === 0; left -= LOOK_EVERY_MS) {
      const step = Math.min(left, LOOK_EVERY_MS);
      await this.time.advance(step);
      this.#look(step);
    }
  }

  checkAtRest() {
    this.faults.push(...faultsAtRest(this));
    for (const channel of this.channels)
      if (channel.audible && this.holds.holdersOf(channel).length === 0) this.permissions.settled(channel);
  }

  #followRooms() {
    const devices = this.flow?.node('site')?.site.view.devices() ?? [];
    for (const receiver of this.receivers)
      receiver.shownRoom =
        devices.find(({ serial }) => serial === receiver.serial)?.room ?? receiver.shownRoom;
    this.holds.extend();
  }

  #followEchoes() {
    const notMuted = this.flow.problems().filter(({ kind }) => kind === 'not-muted');
    for (const channel of this.channels) {
      const { receiver, number } = channel;
      const isNamed = notMuted.some(
        (each) => each.device?.serial === receiver.serial && each.channel === number,
      );
      const isEchoed = receiver.manner === 'echoes' && !channel.muted;
      channel.foundOut = isEchoed && (channel.foundOut || (isNamed && receiver.isSteady && channel.linked));
    }
  }

  #look(elapsed) {
    this.#followRooms();
    this.#followEchoes();
    this.permissions.followLinks();
    const site = this.flow.site();
    const displays = {
      site: site.ready ? readSite(site, this.receivers) : undefined,
      board: this.board.read(),
      panel: this.panels.read(),
      MQTT: readBroker(this.broker),
    };
    if (Object.values(displays).every(Boolean)) this.counts.fullViews++;
    const earlier = this.#complaints;
    this.#complaints = new Map();
    for (const [complaint, allowed] of CHECKS.flatMap((check) => [...check(this, displays)])) {
      // A complaint keeps the longest allowance that it has had, since its cause lies in that time.
      const before = earlier.get(complaint);
      const now = {
        lasted: before ? before.lasted + elapsed : 0,
        allowed: Math.max(allowed, before?.allowed ?? 0),
      };
      this.#complaints.set(complaint, now);
      if (now.lasted > now.allowed) this.faults.push(`For ${now.lasted} ms: ${complaint}`);
    }
  }

  #received(node, msg, ok) {
    const { ticket, payload } = msg;
    if (this.holdNodes.includes(node)) {
      const isPartial = msg.room !== undefined || msg.device !== undefined;
      this.lastReports.set(node, { payload, isPartial });
      this.counts[ok ? 'okReports' : 'failedReports']++;
      if (ok !== payload.ok) this.faults.push(`${node} reported on the wrong output: ${msg.text}`);
    }
    if (ticket === undefined) return;
    const onAnswer = this.#onAnswer.get(ticket);
    if (!onAnswer) this.faults.push(`Message ${ticket} was answered twice`);
    this.#onAnswer.set(ticket, undefined);
    this.unanswered.delete(ticket);
    this.#followRooms();
    onAnswer?.(ok);
  }

  #written(receiver, { address, value }) {
    const channel = receiver.channels[Number(/^\/rx(\d)\/mute_state$/.exec(address)?.[1]) - 1];
    if (!channel || value) return;
    this.counts.unmutes++;
    this.#followRooms();
    const objection = this.permissions.objectionToUnmute(channel, this.holds.holdersOf(channel).length > 0);
    if (objection) this.faults.push(`${objection}, at ${Math.round(now())} ms`);
  }
}

module.exports = { Scenario };
