// What must be true at any moment. Each check yields `[complaint, ms]`: it is a fault if it lasts longer than that.
const { isDeepStrictEqual } = require('node:util');

/** A change that a receiver notifies reaches every display within this time, and a hold undoes it. */
const PROMPT_MS = 1500;
/** A silent device, a swap, or a mute that was only echoed is noticed within 5 s. */
const NOTICE_MS = 5000 + PROMPT_MS;
/** A location is read every 30 s. */
const LOCATION_MS = 30_000 + NOTICE_MS;

function timeToNotice({ receiver, foundOut }) {
  const believesEcho = receiver.manner === 'echoes' && !foundOut;
  return receiver.isSteady && !believesEcho ? PROMPT_MS : NOTICE_MS;
}

/** No display claims more than the devices hold. */
function* truthOfDisplays({ receivers, channels }, displays) {
  for (const [name, shown] of Object.entries(displays)) {
    if (!shown) {
      yield [`${name} shows nothing`, NOTICE_MS + PROMPT_MS];
      continue;
    }
    for (const receiver of receivers) {
      if (shown.online(receiver) === !receiver.isOn)
        yield [
          `${name} shows ${receiver.name} ${receiver.isOn ? 'offline' : 'online'}`,
          NOTICE_MS + PROMPT_MS + receiver.searchMs,
        ];
    }
    for (const channel of channels) {
      const muted = shown.muted(channel);
      const isWrong = channel.receiver.isOn ? channel.linked && muted === !channel.muted : muted === true;
      // An echoed unmute is believed like an echoed mute, but nothing says that it is found out for good.
      const ms = muted
        ? timeToNotice(channel)
        : timeToNotice({ receiver: channel.receiver, foundOut: false });
      if (isWrong) yield [`${name} shows ${channel.name} ${muted ? 'muted' : 'live'}`, ms];
    }
  }
}

/** Every display shows what the site does. */
function* agreementOfDisplays({ receivers, channels }, { site, ...others }) {
  const differ = (a, b) => a !== undefined && !isDeepStrictEqual(a, b);
  for (const [name, shown] of Object.entries(others)) {
    if (!shown || !site) continue;
    const facts = [
      ...['problems', 'failingHolds'].map((fact) => [fact, shown[fact], site[fact]]),
      ...receivers.map((each) => [`${each.name} online`, shown.online(each), site.online(each)]),
      ...channels.map((each) => [`${each.name} muted`, shown.muted(each), site.muted(each)]),
      ...channels.map((each) => [`${each.name} held`, shown.held?.(each), site.held(each)]),
    ];
    // A display may be slower than the site to trust a receiver that has just come back.
    const isSettling = receivers.some(({ isSteady }) => !isSteady);
    for (const [fact, theirs, ours] of facts) {
      const ms = theirs === null && isSettling ? NOTICE_MS : PROMPT_MS;
      if (differ(theirs, ours))
        yield [`${fact}: ${name} has ${JSON.stringify(theirs)}, the site ${JSON.stringify(ours)}`, ms];
    }
  }
}

function* roomsAndHolders({ receivers, channels, holds }, { site }) {
  for (const { name, isOn, shownRoom, realRoom } of receivers)
    if (isOn && shownRoom !== realRoom)
      yield [`${name} is shown in ${shownRoom}, not ${realRoom}`, LOCATION_MS];
  for (const channel of site ? channels : []) {
    const [shown, real] = [site.holders(channel), holds.holdersOf(channel)];
    if (!isDeepStrictEqual(shown, real))
      yield [`${channel.name} is held by [${shown}], not [${real}]`, PROMPT_MS];
  }
}

/** What keeps a hold from being ok, each with the time that the site may take to notice it. */
function* lapsesOf(node, holds) {
  if (holds.claimsOf(node).some(({ hasUnservedRoom }) => hasUnservedRoom))
    yield ['a room without a receiver', PROMPT_MS];
  for (const channel of holds.channelsOf(node)) {
    if (!channel.receiver.isOn) yield [`${channel.name} off`, NOTICE_MS];
    else if (channel.audible) yield [`${channel.name} live`, timeToNotice(channel)];
  }
}

/** The report, the status and the site's own view of each hold are true, and say the same. */
function* truthOfHolds({ flow, holds, lastReports, holdNodes }) {
  const views = flow.site().view.holds();
  for (const node of holdNodes) {
    const view = views.find(({ id }) => id === node);
    const isGreen = flow.status(node).fill === 'green';
    if (!holds.nodes.includes(node)) {
      if (view || isGreen) yield [`${node} shows a hold that has ended`, PROMPT_MS];
      continue;
    }
    const says = { 'the site': view?.ok === true, 'the status': isGreen };
    // The answer to a message that names its target speaks of that target alone.
    const report = lastReports.get(node);
    if (report && !report.isPartial) says['the last report'] = report.payload.ok && report.payload.muted;
    for (const [who, ok] of Object.entries(says)) {
      for (const [lapse, ms] of ok ? lapsesOf(node, holds) : [])
        yield [`${who} has ${node} ok with ${lapse}`, ms];
      // A hold is undecided while it waits for a receiver's answer.
      const ms = view?.ok === null || who === 'the last report' ? NOTICE_MS : PROMPT_MS;
      if (ok !== says['the site']) yield [`${who} has ${node} ok: ${ok}, unlike the site`, ms];
    }
  }
}

/** A held channel that is not silent is a problem, and such a problem fails its holds. */
function* truthOfProblems({ flow, channels, holds }) {
  const notMuted = flow.problems().filter(({ kind }) => kind === 'not-muted');
  const okHolds = flow
    .site()
    .view.holds()
    .flatMap(({ id, ok }) => (ok ? id : []));
  for (const channel of channels) {
    const { name, number, receiver } = channel;
    const holders = holds.holdersOf(channel);
    const own = notMuted.filter(({ device }) => device?.serial === receiver.serial);
    const isNamed = own.some((problem) => problem.channel === number);
    const isCovered = isNamed || own.some((problem) => problem.channel === null);
    if (holders.length > 0 && !isCovered && (channel.audible || !receiver.isOn))
      yield [`${name} is held and not silent, without a problem`, timeToNotice(channel)];
    if (isNamed && (holders.length === 0 || holders.some((node) => okHolds.includes(node))))
      yield [`${name} is not-muted, but no failing hold has it`, PROMPT_MS];
  }
}

/** A receiver that obeys is kept silent by a hold, and by a mute that was confirmed. */
function* silence({ channels, holds, permissions }) {
  for (const channel of channels) {
    const { receiver, audible, name } = channel;
    if (!audible || !receiver.isSteady || receiver.manner !== 'obeys') continue;
    if (holds.holdersOf(channel).length > 0) yield [`${name} is held but live`, PROMPT_MS];
    else if (permissions.of(channel).mustStaySilent)
      yield [`${name} is live after a confirmed mute`, PROMPT_MS];
  }
}

function* answers({ unanswered }) {
  for (const what of unanswered.values()) yield [`${what} has no answer`, 3 * NOTICE_MS];
}

const CHECKS = [
  truthOfDisplays,
  agreementOfDisplays,
  roomsAndHolders,
  truthOfHolds,
  truthOfProblems,
  silence,
  answers,
];

/** What must be true once every device has been on, obedient and left alone for a while. Yields faults. */
function* faultsAtRest({ flow, receivers, channels, holds, permissions, roomLines }) {
  const problems = flow.problems();
  const has = (kind, { receiver, number }) =>
    problems.some(
      (each) => each.kind === kind && each.device.serial === receiver.serial && each.channel === number,
    );
  for (const channel of channels) {
    const { name, muted, linked } = channel;
    if (holds.holdersOf(channel).length > 0) continue;
    if (!muted && linked && has('left-muted', channel)) yield `${name} is live, but left-muted`;
    if (muted && linked && permissions.of(channel).mustReturn && !has('left-muted', channel))
      yield `${name} stays muted for no reason that the user can see`;
  }
  for (const { id, ok } of flow.site().view.holds()) {
    const isServed = holds.claimsOf(id).every(({ target }) => holds.emptyRooms(target).length === 0);
    if (isServed && !ok) yield `${id} is not ok, although all is well`;
  }
  const lacksRoom = holds.emptyRooms({ rooms: roomLines }).length > 0;
  if (lacksRoom && !problems.some(({ kind }) => kind === 'setup'))
    yield 'A room without a receiver is no problem';
  const mayLinger = ({ kind, device }) =>
    ['left-muted', 'unstable'].includes(kind) ||
    (kind === 'setup' && lacksRoom) ||
    (kind === 'not-muted' && device === null) ||
    (kind === 'device-fault' &&
      receivers.some(({ serial, hasMisbehaved }) => serial === device.serial && hasMisbehaved));
  for (const { kind, text } of problems.filter((each) => !mayLinger(each))) yield `A false ${kind}: ${text}`;
}

module.exports = { CHECKS, faultsAtRest };
