// What can happen in a scenario. Each action tells the model, and gives a few words for the story.
const { muteAddress } = require('../../../support/muting');
const { MANNERS, now } = require('./devices');

const OLD_NEWS = [{ late: true }, { retain: true }, { event: 'initial' }];
const HOUR_MS = 3_600_000;
/** A receiver that takes this long over each request draws out a deploy. */
const SLOW_MS = 60;

function actionsFor(scenario, random) {
  const { time, receivers, channels, holds, permissions } = scenario;
  const isHeld = (channel) => holds.holdersOf(channel).length > 0;
  const sometimesOld = () => (random.next() < 0.2 ? random.pick(OLD_NEWS) : undefined);
  const naming = ({ receiver: { serial, simulator }, number }) => ({
    device: { serial, host: simulator.bind, port: simulator.port },
    channel: number,
  });

  /** A node, its target for the model, and the fields of a message that name that target. */
  function anyTarget(node = random.pick(['alarm', ...scenario.holdNodes])) {
    if (node === 'zones') {
      const room = random.pick(['Aula', 'Foyer', 'Foyer', 'Lobby']);
      return { node, target: { rooms: [room] } };
    }
    return {
      node,
      target: node === 'seats' ? { channel: random.pick(channels) } : { rooms: scenario.roomsOf[node] },
    };
  }
  const fieldsOf = ({ node, target }) =>
    target.channel ? naming(target.channel) : node === 'zones' ? { room: target.rooms[0] } : {};
  const titleOf = ({ node, target }) => `${node} ${target.channel?.name ?? target.rooms}`;

  function anyEnd() {
    const claims = holds.nodes.flatMap((node) => holds.claimsOf(node));
    return claims.length > 0 && random.next() < 0.85 ? random.pick(claims) : anyTarget();
  }

  /** An answer has asked the receivers afresh, so only what happened after the message excuses it. */
  function checkConfirmation(what, confirmed, sentAt) {
    for (const { receiver, audible, foundOut, touchedAt, name } of confirmed) {
      if (Math.max(touchedAt, receiver.disturbedAt) > sentAt) continue;
      const believesEcho = receiver.manner === 'echoes' && !foundOut;
      if (!receiver.isOn) scenario.faults.push(`${what} was ok with ${name} off`);
      else if (audible && !believesEcho && sentAt - touchedAt > 2500)
        scenario.faults.push(`${what} was ok with ${name} live`);
    }
  }

  function hold(chosen = anyTarget()) {
    const claim = holds.begin(chosen.node, chosen.target);
    const [sentAt, covered] = [now(), [...claim.channels]];
    scenario.ask(chosen.node, { ...fieldsOf(chosen), payload: true }, (ok) => {
      if (!ok || !holds.claimsOf(chosen.node).includes(claim)) return;
      if (claim.hasUnservedRoom) scenario.faults.push(`${claim.key} was ok with a room that has no receiver`);
      checkConfirmation(claim.key, covered, sentAt);
    });
    return titleOf(chosen);
  }

  function allClear(chosen = anyEnd(), old = sometimesOld()) {
    holds.end(chosen.node, chosen.target, !old);
    scenario.ask(chosen.node, { ...fieldsOf(chosen), payload: false, ...old });
    return `${titleOf(chosen)} ${old ? JSON.stringify(old) : ''}`;
  }

  const commandFor = (node, channel, payload) =>
    node === 'set'
      ? { ...naming(channel), topic: muteAddress(channel.number), payload }
      : { ...naming(channel), payload };

  function mute(node = random.pick(['set', 'switch']), channel = random.pick(channels)) {
    const answered = permissions.muteRequested(channel, isHeld(channel));
    // Only ssc-mute promises to give a mute again when the link comes.
    const lasts = node === 'switch' || channel.linked;
    scenario.ask(node, commandFor(node, channel, true), (ok) => answered(ok && lasts));
    return `${node} ${channel.name}`;
  }

  function unmute(node = random.pick(['set', 'switch']), channel = random.pick(channels)) {
    const old = node === 'set' ? sometimesOld() : undefined;
    const account = permissions.of(channel);
    const [wasHeld, { releases }] = [isHeld(channel), account];
    if (!old && !wasHeld) permissions.unmuteRequested(channel);
    if (!old) account.unmutesUnderWay++;
    scenario.ask(node, { ...commandFor(node, channel, false), ...old }, (ok) => {
      if (!old) account.unmutesUnderWay--;
      // A hold is asked just before the unmute is sent, and may have ended by then.
      if (ok && (old || (wasHeld && account.releases === releases)))
        scenario.faults.push(`${node} confirmed a forbidden unmute of ${channel.name}`);
    });
    return `${node} ${channel.name} ${old ? JSON.stringify(old) : ''}`;
  }

  /** Docks or takes a microphone. Only a taking that is seen as it happens may unmute. */
  function dock(channel = random.pick(channels), seen = true) {
    const { room } = channel.receiver;
    const docked = room.isDocked(channel.number);
    permissions.hadASay(channel);
    if (docked) room.take(channel.number);
    else room.putBack(channel.number);
    if (docked && seen && !isHeld(channel)) permissions.unmuteRequested(channel);
    return `${channel.name} ${docked ? 'out' : 'in'}`;
  }

  function presenter(channel = random.pick(channels)) {
    if (!channel.linked) return 'nobody';
    permissions.hadASay(channel);
    channel.receiver.simulator.set(muteAddress(channel.number), !channel.muted);
    return `${channel.name} ${channel.muted}`;
  }

  /** Sends one message again and again until the deploy has ended, to nodes that may be stopping or starting. */
  async function deploy(mode = random.pick(['full', 'flows', 'nodes']), { node, msg } = {}) {
    scenario.versions[random.pick(['site', 'nodes'])]++;
    scenario.interrupted();
    const send = () => node && scenario.flow.node(node)?.receive(structuredClone(msg));
    const sending = setInterval(send, 50);
    setImmediate(send);
    await scenario.flow.deploy(scenario.nodes, mode).finally(() => clearInterval(sending));
    scenario.excuse((what) => what.endsWith(' set'));
    return mode;
  }

  /** Whether a message in a deploy arrived is not known, so it is sent once more afterwards. */
  async function deployAmidMessages(kind = random.pick(['hold', 'allClear', 'unmute', 'unmute'])) {
    if (kind === 'unmute') {
      const [node, channel] = [random.pick(['set', 'switch']), random.pick(channels)];
      if (!isHeld(channel)) permissions.unmuteRequested(channel);
      const mode = await deploy(undefined, { node, msg: commandFor(node, channel, false) });
      if (!isHeld(channel)) permissions.unmuteRequested(channel);
      return `${mode}, unmute ${node} ${channel.name}`;
    }
    const chosen = kind === 'hold' ? anyTarget() : anyEnd();
    if (kind === 'allClear') holds.end(chosen.node, chosen.target, true);
    const mode = await deploy(undefined, {
      node: chosen.node,
      msg: { ...fieldsOf(chosen), payload: kind === 'hold' },
    });
    return `${mode}, ${kind} ${kind === 'hold' ? hold(chosen) : allClear(chosen, null)}`;
  }

  return {
    /** Chance alone seldom keeps an alarm up for long enough to see whether an echo is believed twice. */
    async echoedAlarm(receiver = random.pick(receivers)) {
      receiver.behave('echoes');
      for (const channel of receiver.channels) permissions.hadASay(channel);
      hold(anyTarget('alarm'));
      await scenario.pause(16_000);
      return receiver.name;
    },
    /** Nor does it often end a hold straight after a mute of one of its channels. */
    async muteWithinHold(channel = random.pick(channels)) {
      const chosen = { node: 'seats', target: { channel } };
      hold(chosen);
      await scenario.pause(300);
      const muted = mute(undefined, channel);
      await scenario.pause(300);
      allClear(chosen, null);
      return muted;
    },
    ...{ hold, allClear, mute, unmute, dock, presenter, deploy, deployAmidMessages },
    power(receiver = random.pick(receivers), unit = random.pick(['receiver', 'charger'])) {
      const device = receiver.room[unit];
      receiver.disturb();
      if (device.isOn) device.powerOff();
      else (unit === 'receiver' ? receiver : device).powerOn();
      return `${receiver.name} ${unit} ${device.isOn ? 'on' : 'off'}`;
    },
    async swap() {
      for (const receiver of receivers) receiver.hasMovedUnseen ||= !receiver.isOn;
      for (const receiver of receivers) receiver.disturb();
      await receivers[0].simulator.swapWith(receivers[1].simulator);
      // Until the swap is noticed, a mute may reach the other unit.
      for (const channel of channels) permissions.hadASay(channel);
      await scenario.pause(6000);
    },
    behave(receiver = random.pick(receivers), manner = random.pick(Object.keys(MANNERS))) {
      receiver.behave(manner);
      for (const channel of receiver.channels) permissions.hadASay(channel);
      return `${receiver.name} ${manner}`;
    },
    slow({ name, simulator: { network } } = random.pick(receivers)) {
      network.answerMs = network.answerMs ? 0 : SLOW_MS;
      return `${name} ${network.answerMs} ms`;
    },
    relocate(receiver = random.pick(receivers)) {
      const location = random.pick([receiver.name, receiver.name, 'Aula', 'Lobby', '']);
      receiver.simulator.set('/device/location', location);
      return `${receiver.name} to "${location}"`;
    },
    async rename(receiver = random.pick(receivers)) {
      receiver.listedRoom = receiver.listedRoom ? undefined : random.pick(['Foyer', 'Lobby']);
      return `${receiver.name} as ${receiver.listedRoom}, ${await deploy()}`;
    },
    stepClock(hours = random.pick([14, -14, 30])) {
      time.stepClock(hours * HOUR_MS);
      // A step forward looks like sleep, and is noticed up to a second later.
      if (hours > 0) scenario.catchingUpUntil = performance.now() + 3000;
      return `${hours} h`;
    },
    async stall(ms = random.pick([3000, 8000, 20_000]), first = random.pick(['timers', 'datagrams'])) {
      const done = [];
      const meanwhile = async () => {
        const channel = random.pick(channels);
        done.push(dock(channel, ms < 5000));
        await time.advance(2500);
        done.push(presenter(random.pick([channel, ...channels])));
      };
      await time.stall(ms, meanwhile, { first });
      if (ms > 5000) scenario.catchingUpUntil = performance.now() + 2000;
      for (const receiver of receivers) receiver.disturb();
      return `${ms} ms, ${first} first: ${done.join(', ')}`;
    },
    async restart() {
      scenario.interrupted();
      for (const channel of channels) channel.foundOut = false;
      const flow = await scenario.web.restart(scenario.nodes, undefined, { wait: false });
      scenario.excuse(() => true);
      scenario.follow(flow);
    },
  };
}

module.exports = { actionsFor };
