const {
  isOwedBy,
  leave,
  LEFT_MUTED_MS,
  mutedOnPurpose,
  settle,
  take,
} = require('../../../../lib/site/mute/channel-holds');
const {
  channelsIn,
  EVERYTHING,
  maySelect,
  selects,
  takes,
  withClaim,
  withoutClaim,
} = require('../../../../lib/site/mute/claims');
const { Scope } = require('../../../../lib/site/config/scope');
const { channelKey } = require('../../../../lib/site/model/device');
const { table } = require('../../../support/table');
const { HOUR, deviceOf } = require('../fakes');

/** Plays steps such as `+a` (a takes it), `+b!` (without restore), `-a` and `mute`, and gives whose false unmutes it. */
function owedAfter(mutedBefore, steps, later = 0) {
  const channel = { held: null, leftMuted: null };
  let muted = mutedBefore;
  for (const step of steps.split(' ')) {
    if (step === 'mute') mutedOnPurpose(channel);
    else if (step[0] === '+') take(channel, step[1], step[2] !== '!', muted);
    else leave(channel, step[1]);
    settle(channel, 1000);
    muted = true;
  }
  const owed = ['a', 'b'].filter((id) => isOwedBy(channel, id, 1000 + later)).join('');
  return `held by ${channel.held?.by.join('') ?? 'none'}, owed by ${owed || 'none'}`;
}

table('the holds on a channel', owedAfter, [
  [false, '+a', 'held by a, owed by a'],
  [false, '+a +a -a', 'held by none, owed by a'],
  [true, '+a', 'held by a, owed by none'],
  [true, '+a -a', 'held by none, owed by none'],
  [null, '+a -a', 'held by none, owed by none'],
  [false, '+a!', 'held by a, owed by none'],
  [false, '+a! -a', 'held by none, owed by none'],
  [false, '+a +b -a', 'held by b, owed by ab'],
  [false, '+a +b -a -b', 'held by none, owed by ab'],
  [false, '+a +b! -b -a', 'held by none, owed by none'],
  [false, '+a! +b -a -b', 'held by none, owed by none'],
  [false, '-a', 'held by none, owed by none'],
  [false, '+a -b', 'held by a, owed by a'],
  [false, '+a -a +b -b', 'held by none, owed by a'],
  [false, '+a mute -a', 'held by none, owed by none'],
  [false, '+a -a mute', 'held by none, owed by none'],
  [false, '+a -a', LEFT_MUTED_MS - 1, 'held by none, owed by a'],
  [false, '+a -a', 24 * HOUR, 'held by none, owed by none'],
]);

const selection = (fields) => ({ ...EVERYTHING, ...fields });

table(
  'a selection meaning a device: certainly, and possibly',
  (rooms, fields, room) => {
    const device = deviceOf('a', { room, host: '127.0.0.2', replaces: ['old'] });
    const given = [new Scope(rooms), selection(fields), device];
    return [selects(...given), maySelect(...given)];
  },
  [
    ['', {}, 'Aula', [true, true]],
    ['Aula', {}, 'Aula', [true, true]],
    ['Foyer', {}, 'Aula', [false, false]],
    ['Foyer', { device: 'a' }, 'Aula', [false, false]],
    ['', { room: ' aula' }, 'Aula', [true, true]],
    ['', { room: 'Foyer' }, 'Aula', [false, false]],
    ['', { device: 'a' }, 'Aula', [true, true]],
    ['', { device: 'old' }, 'Aula', [true, true]],
    ['', { device: '127.0.0.2:45' }, 'Aula', [true, true]],
    ['', { device: 'b' }, null, [false, false]],
    ['', {}, null, [true, true]],
    ['Aula', {}, null, [false, true]],
    ['', { room: 'Aula' }, null, [false, true]],
  ],
);

table(
  'the channels of a selection',
  (channel) => channelsIn(selection({ channel }), deviceOf('a')).map(({ number }) => number),
  [
    [null, [1, 2]],
    [1, [1]],
    [2, [2]],
    [3, []],
  ],
);

/** Plays trues and falses, a millisecond apart. Gives the times of the claims, and the channels that they cover. */
function claimsAfter(...steps) {
  const scope = new Scope();
  const devices = [deviceOf('a'), deviceOf('b', { room: 'Foyer' })];
  let claims = [];
  const held = () =>
    devices
      .flatMap(({ channels }) => channels)
      .filter((each) => claims.some((claim) => takes(claim, scope, each)));
  steps.forEach(([value, fields], now) => {
    const chosen = selection(fields);
    const released = devices
      .filter((each) => selects(scope, chosen, each))
      .flatMap((each) => channelsIn(chosen, each));
    claims = value
      ? withClaim(claims, chosen, now)
      : withoutClaim(claims, scope, chosen, { released, held: held() });
  });
  return `${claims.map(({ since }) => since)}: ${held().map(channelKey)}`;
}

const [A, A1, A2, B] = [
  { device: 'a' },
  { device: 'a', channel: 1 },
  { device: 'a', channel: 2 },
  { device: 'b' },
];

table('the claims of a hold', claimsAfter, [
  [[true], '0: a/1,a/2,b/1,b/2'],
  [[true, A1], [true, A1], '0: a/1'],
  [[true, { room: 'Aula' }], [true, { room: 'AULA' }], '0: a/1,a/2'],
  [[true, { room: 'Aula' }], [true, { room: 'Foyer' }], '0,1: a/1,a/2,b/1,b/2'],
  [[true, A1], [true, A2], '0,1: a/1,a/2'],
  [[true, A1], [true, A], '0,1: a/1,a/2'],
  [[true, A], [true, A1], '0,1: a/1,a/2'],
  [[true, A], [true, B], [false, A], '1: b/1,b/2'],
  [[true, A1], [true, { room: 'Foyer' }], [false], ': '],
  [[true], [false, A1], '0: a/2,b/1,b/2'],
  [[true], [false, { room: 'Aula' }], '0: b/1,b/2'],
  [[true], [false, A1], [true], '0: a/1,a/2,b/1,b/2'],
  [[true], [false, A1], [false, B], '0: a/2'],
  [[true, A], [false, A1], [false, A2], ': '],
  [[true, A], [false, { room: 'Aula' }], ': '],
  [[true, { device: 'not found yet' }], [false, A], '0: '],
  [[true, { device: 'not found yet' }], [false], ': '],
]);

table(
  'a receiver at rack:45 being meant by a name',
  (device) => selects(new Scope(), { ...EVERYTHING, device }, deviceOf('a', { host: 'rack' })),
  [
    ['rack:45', true],
    ['rack:46', false],
  ],
);

table(
  'the held state of a channel that one hold takes twice, and then leaves',
  (leaves) => {
    const channel = { held: null, leftMuted: null };
    for (const muted of [false, true]) take(channel, 'a', true, muted);
    if (leaves) leave(channel, 'a');
    settle(channel, 5);
    return channel;
  },
  [
    [
      false,
      {
        held: { by: ['a'], ever: ['a'], rooms: [], before: false, restore: true, unmuteRefused: false },
        leftMuted: null,
      },
    ],
    [true, { held: null, leftMuted: { by: ['a'], since: 5 } }],
  ],
);
