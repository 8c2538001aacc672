// What the site's tests share: simulated rooms and a flow with a site, on a fake clock and a user directory of its own.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const helper = require('node-red-node-test-helper');
const { SimulatedRoom } = require('../../lib/simulator');
const { useField } = require('./field');

const EDITOR = { source: 'editor', name: null, client: null };
const CHANNELS = [1, 2, 3, 4];
const LIVE = [false, false, false, false];
const MUTED = [true, true, true, true];

/** A node of the site whose id is `site`. */
const onSite = (id, type, settings = {}) => ({
  id,
  type: `ssc-${type}`,
  name: id,
  site: 'site',
  ...settings,
});
const hostOf = ({ port }) => `127.0.0.1:${port}`;
const devicesOf = (places) =>
  places.flatMap((place) => (place.receiver ? [place.receiver, place.charger] : place));

/** A site that expects every device of these rooms or simulators. */
function siteOf(places, settings = {}) {
  const hosts = devicesOf(places).map(hostOf).join(' ');
  return { id: 'site', type: 'ssc-site', name: 'Campus', mdns: false, hosts, ...settings };
}

/** How the channels of a room or a four-channel receiver really are. */
const mutesOf = (place) =>
  CHANNELS.map((channel) => (place.receiver ?? place).get(`/rx${channel}/mute_state`));

/** Call it in a `describe`. */
function useCampus() {
  const field = useField();
  const { time } = field;
  const rooms = [];
  let userDir;
  let asked = 0;

  beforeEach(() => {
    userDir = fs.mkdtempSync(path.join(os.tmpdir(), 'speechline-site-'));
    helper.settings({ userDir });
  });
  afterEach(async () => {
    await Promise.all(rooms.splice(0).map((room) => room.stop()));
    helper.settings({});
    fs.rmSync(userDir, { recursive: true, force: true });
  });

  /** A simulated room whose four microphones are out and linked, unless `taken` says otherwise. */
  async function room(location, options = {}) {
    const made = new SimulatedRoom({ port: 0, location, taken: CHANNELS, record: true, ...options });
    rooms.push(made);
    await made.start();
    return made;
  }

  /** Starts a flow. Its `ask` gives the answer from either output, with `output`, or from the Catch node. */
  async function start(nodes, { wait = true } = {}) {
    const flow = await field.start(nodes);
    flow.site = (id = 'site') => flow.node(id).site;
    flow.ready = () => time.within(20_000, () => flow.site().ready);
    flow.problems = () => flow.site().view.problems();
    /** Gives a command as the site's form would. */
    flow.command = (action, target, more) =>
      time.during(flow.site().execute({ action, target, by: EDITOR, issuedAt: performance.now(), ...more }));
    flow.kinds = () => flow.problems().map(({ kind }) => kind);
    flow.ask = async (id, msg = {}, ms = 10_000) => {
      const ticket = ++asked;
      const from = (inbox, output) => {
        const answer = inbox.all.findLast((each) => each.asked === ticket);
        return answer && Object.assign(answer, { output });
      };
      flow.send(id, { ...msg, asked: ticket });
      return time.within(
        ms,
        () => from(flow.output(id), 1) ?? from(flow.output(id, 2), 2) ?? from(flow.caught),
      );
    };
    if (wait) await flow.ready();
    return flow;
  }

  /** Stops Node-RED, runs `meanwhile`, and starts it again on what is on disk. */
  async function restart(nodes, meanwhile = () => undefined, options = undefined) {
    await field.stop();
    await meanwhile();
    return start(nodes, options);
  }

  const inUserDir = (...names) => path.join(userDir, ...names);
  return { time, simulate: field.simulate, stop: field.stop, room, start, restart, inUserDir };
}

module.exports = { CHANNELS, EDITOR, LIVE, MUTED, hostOf, mutesOf, onSite, siteOf, useCampus };
