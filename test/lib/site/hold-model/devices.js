// The simulated receivers and channels as they really are, and when something last happened to them.
const { CHANNELS } = require('../../../support/campus');
const { muteAddress } = require('../../../support/muting');

/** How long an outage, a swap or a start may go unnoticed or unrepaired. */
const UNSETTLED_MS = 9000;
/** How much longer it takes a search to find a receiver that got another address while it was off. */
const SEARCH_MS = 12_000;
const MUTES = ['/rx*/mute_state'];
/** How a receiver may treat a mute, as the quirks of its simulator. */
const MANNERS = {
  obeys: {},
  refuses: { notAllowed: MUTES },
  ignores: { stuck: MUTES },
  echoes: { echoes: MUTES },
};

const now = () => performance.now();

class Channel {
  /** When a person last did something to it. */
  touchedAt = -Infinity;
  /** The site has shown that a mute of it was echoed and not applied. */
  foundOut = false;

  constructor(receiver, number) {
    Object.assign(this, { receiver, number, name: `${receiver.name}/${number}` });
  }

  get muted() {
    return this.receiver.simulator.get(muteAddress(this.number));
  }

  get linked() {
    return this.receiver.simulator.get(`/mates/tx${this.number}/active`);
  }

  get audible() {
    return this.linked && !this.muted;
  }
}

class Receiver {
  manner = 'obeys';
  hasMisbehaved = false;
  disturbedAt = -Infinity;
  hasMovedUnseen = false;
  #foundBy = -Infinity;
  /** Its room in the device list, which goes before its location. */
  listedRoom;
  /** The room that the site shows. It is checked against the real one, and decides what a hold covers. */
  shownRoom;

  constructor(room) {
    Object.assign(this, { room, simulator: room.receiver, name: room.location, shownRoom: room.location });
    this.serial = room.receiver.serial;
    this.channels = CHANNELS.map((number) => new Channel(this, number));
  }

  get isOn() {
    return this.simulator.isOn;
  }

  get isSteady() {
    return this.isOn && now() - Math.max(this.disturbedAt, this.#foundBy) > UNSETTLED_MS;
  }

  get searchMs() {
    return now() < this.#foundBy ? SEARCH_MS : 0;
  }

  get realRoom() {
    const ownRoom = `${this.simulator.get('/device/name')} ${this.serial}`;
    return this.listedRoom ?? (this.simulator.get('/device/location') || ownRoom);
  }

  disturb() {
    this.disturbedAt = now();
  }

  powerOn() {
    this.simulator.powerOn();
    if (this.hasMovedUnseen) this.#foundBy = now() + SEARCH_MS;
    this.hasMovedUnseen = false;
  }

  behave(manner) {
    if (manner === this.manner) return;
    const { quirks } = this.simulator;
    for (const quirk of Object.keys(MANNERS[this.manner])) delete quirks[quirk];
    Object.assign(quirks, MANNERS[manner]);
    this.manner = manner;
    this.hasMisbehaved = true;
    for (const channel of this.channels) channel.foundOut = false;
    this.disturb();
  }
}

module.exports = { MANNERS, Receiver, now };
