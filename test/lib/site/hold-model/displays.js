// The places where people look. Each gives what it shows in one shape, with undefined for what it does not show:
// `{ online(receiver), muted(channel), held(channel), problems, failingHolds }`.
const { Panel } = require('../../../support/panel');

const PREFIX = 'av';
const WORDS = { ON: true, OFF: false, UNKNOWN: null };

/** The board has the room apart, so its `text` is the others' `what`. */
const textsOf = (problems) => problems.map(({ kind, text, what = text }) => `${kind}: ${what}`).sort();

/** Devices as the site's view and the board both describe them. */
function ofDevices(deviceOf) {
  const channelOf = ({ receiver, number }) => deviceOf(receiver)?.channels[number - 1];
  return {
    online: (receiver) => deviceOf(receiver)?.state === 'online',
    muted: (channel) => channelOf(channel)?.muted ?? null,
    held: (channel) => channelOf(channel)?.heldBy.length > 0,
  };
}

function readSite({ view }, receivers) {
  const devices = new Map(receivers.map((receiver) => [receiver, view.device(receiver.serial)]));
  const failing = view.holds().filter(({ ok }) => ok === false);
  return {
    ...ofDevices((receiver) => devices.get(receiver)),
    holders: ({ receiver, number }) => devices.get(receiver).channels[number - 1].heldBy.toSorted(),
    problems: textsOf(view.problems()),
    failingHolds: failing.map(({ name }) => name).sort(),
  };
}

/** The board's event stream, opened again when it ends, as the page does. */
class BoardDisplay {
  #stream;
  #facts;

  constructor(web) {
    this.web = web;
  }

  read() {
    if (!this.#stream || this.#stream.ended) {
      this.#stream = this.web.begin('/microphones/events');
      this.#facts = {};
    }
    const events = this.#stream.text.split('\n\n');
    this.#stream.text = events.pop();
    for (const json of events.flatMap((event) => /^data: (\{.*)/m.exec(event)?.[1] ?? []))
      Object.assign(this.#facts, JSON.parse(json).facts);
    const all = (type) => Object.values(this.#facts).filter((each) => each?.type === type);
    const [site] = all('site');
    if (!site?.ready) return undefined;
    const devices = all('room').flatMap((room) => room.devices);
    return {
      ...ofDevices(({ serial }) => devices.find((device) => device.serial === serial)),
      problems: textsOf(all('problem')),
      failingHolds: site.holds.flatMap(({ name, ok }) => (ok === false ? name : [])).sort(),
    };
  }
}

/** A control panel in each room that has exactly one receiver. It asks for STATUS once, and then follows feedback. */
class PanelDisplay {
  #panels = new Map();

  constructor(port, receivers) {
    Object.assign(this, { port, receivers });
  }

  read() {
    const values = new Map(this.receivers.map((receiver) => [receiver, this.#valuesOf(receiver)]));
    if ([...values.values()].some((each) => each?.size === 0)) return undefined;
    const value = (receiver, name) => WORDS[values.get(receiver)?.get(name)];
    return {
      online: (receiver) => value(receiver, 'ONLINE'),
      muted: ({ receiver, number }) => value(receiver, `MUTE ${number}`),
      held: ({ receiver, number }) => value(receiver, `HELD ${number}`),
    };
  }

  close() {
    for (const { socket } of this.#panels.values()) socket.destroy();
  }

  #valuesOf(receiver) {
    const room = receiver.shownRoom;
    const isAlone = this.receivers.every((other) => other === receiver || other.shownRoom !== room);
    let panel = this.#panels.get(receiver);
    if (panel && (!isAlone || panel.room !== room || panel.lines.some((line) => line.startsWith('ERROR'))))
      panel.socket.destroy();
    if (!isAlone) return undefined;
    if (!panel || panel.socket.destroyed) {
      panel = Object.assign(new Panel(this.port), { room });
      panel.socket.write(`ROOM ${room}\rSTATUS\r`);
      this.#panels.set(receiver, panel);
    }
    const { lines } = panel;
    return new Map(lines.includes('OK STATUS') ? lines.map((line) => line.split(/ (?=\S+$)/)) : []);
  }
}

/** A retained value counts only while the status above it is `online`. */
function readBroker({ retained }) {
  const at = (...levels) => retained.get([PREFIX, ...levels].join('/'));
  if (at('status') !== 'online') return undefined;
  const online = ({ serial }) => at(serial, 'status') === 'online';
  return {
    online,
    muted: ({ receiver, number }) =>
      online(receiver) ? JSON.parse(at(receiver.serial, `rx${number}`)).muted : null,
    problems: textsOf(JSON.parse(at('problems'))),
  };
}

module.exports = { BoardDisplay, PREFIX, PanelDisplay, readBroker, readSite };
