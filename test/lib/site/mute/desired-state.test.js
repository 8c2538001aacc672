const { SscError } = require('../../../../lib/protocol/errors');
const { ChannelMuteState } = require('../../../../lib/site/mute/desired-state');
const { table } = require('../../../support/table');

const SEEN = {
  muted: ['muted', true],
  live: ['muted', false],
  linked: ['linked', true],
  unlinked: ['linked', false],
};
const REFUSAL = new SscError('SSC_424', 'Refused.');

/**
 * Plays a story on a linked, live channel. `mute` and `unmute` send a command, `ok`, `read-back`, `refused` and
 * `lost` answer it, a number lets milliseconds pass, and the course is asked for its next step at each `?`.
 */
function play(story) {
  const course = new ChannelMuteState();
  const seen = { muted: false, linked: true };
  const unanswered = [];
  const told = [];
  const world = { now: 0, held: false, reachable: true };
  const answer = (refusal, found) => course.answered(unanswered.shift(), refusal, found)?.code ?? 'confirmed';
  const send = (muted) => course.sent(muted, world.now) ?? void unanswered.push(muted);
  const words = {
    mute: () => send(true),
    unmute: () => send(false),
    ok: () => ((seen.muted = unanswered[0]), void answer(undefined, { ...seen, muted: null })),
    'read-back': () => ((seen.muted = unanswered[0]), void answer(undefined, seen)),
    refused: () => answer(REFUSAL, seen),
    lost: () => answer(REFUSAL, { muted: null, linked: null }),
    held: () => void (world.held = true),
    released: () => void (world.held = false),
    offline: () => void ((world.reachable = false), (seen.muted = seen.linked = null)),
    back: () => void (world.reachable = true),
    deploy: () => course.forget(),
    'other-mutes': () => course.overruled(true),
    'other-unmutes': () => course.overruled(false),
    intent: () => String(course.intent),
    'for-good': () => String(course.isLiveForGood(seen)),
    verdict: (verdict = course.verdict(seen, world.now)) => verdict.code ?? verdict,
    '?'(step = course.next(seen, world.held, world.reachable, world.now)) {
      if (step?.write === undefined) return step ? `at ${step.lookAt}` : '-';
      send(step.write);
      return step.write ? 'mute' : 'unmute';
    },
  };
  for (const word of story.split(' ')) {
    if (word in SEEN) seen[SEEN[word][0]] = SEEN[word][1];
    else if (word in words) told.push(words[word]());
    else world.now += Number(word);
  }
  return told.filter(Boolean).join(', ');
}

table('a command', play, [
  ['intent ?', 'undefined, -'],
  ['mute intent ok intent live ?', 'true, undefined, -'],
  ['mute unmute ok intent ok intent', 'false, undefined'],
  ['mute refused 9000 ?', 'SSC_424, -'],
  ['mute mute refused verdict', 'SSC_424, pending'],
  ['mute other-unmutes refused verdict', 'SSC_424, pending'],
  ['muted mute refused', 'confirmed'],
  ['unlinked mute lost linked ?', 'SSC_424, -'],
  ['unlinked mute lost ? linked ?', 'SSC_424, -, -'],
]);

table('a command without a link', play, [
  ['unlinked mute refused intent 9000 ? linked ? ok ?', 'confirmed, true, -, mute, -'],
  ['unlinked mute ok 9000 linked ?', 'mute'],
  ['unlinked mute read-back live ? 9000 linked ?', '-, mute'],
  ['unlinked mute ok offline ? back linked ?', '-, mute'],
  ['unlinked mute ok deploy ? linked ?', '-, -'],
  ['unlinked mute deploy ok linked ?', '-'],
  ['unlinked ? linked ?', '-, -'],
  ['unlinked mute ok other-mutes 9000 linked ?', 'mute'],
  ['unlinked mute ok other-unmutes ? linked ?', '-, -'],
  ['unlinked mute other-unmutes ok linked ?', '-'],
  ['unlinked mute unmute ok ok linked ?', 'unmute'],
  ['mute ok 4999 unlinked ? linked ?', '-, mute'],
  ['mute ok 5000 unlinked ? linked ?', '-, -'],
  ['mute ok ? ?', '-, -'],
  ['unmute ok unlinked ? linked ?', '-, -'],
  ['muted unlinked unmute refused ? 9000 linked ?', 'confirmed, -, unmute'],
  ['unlinked unmute ok muted ? 9000 linked ?', '-, unmute'],
  ['unlinked unmute read-back ? 9000 linked ?', '-, unmute'],
  ['1000 unlinked unmute read-back muted ? 250 linked ?', '-, unmute'],
  ['unlinked unmute read-back muted ? 250 linked ?', '-, unmute'],
  ['unlinked unmute read-back muted ? 200 ? 51 linked ?', '-, -, -'],
  ['unlinked unmute read-back muted ? 300 unmute read-back linked ?', '-, unmute'],
  ['unlinked unmute ok offline ? back linked ?', '-, -'],
  ['unlinked unmute ok held linked ?', 'mute'],
]);

table('being live for good', play, [
  ['for-good muted for-good', 'true, false'],
  ['mute for-good', 'false'],
  ['unlinked mute refused for-good', 'confirmed, false'],
  ['unlinked mute read-back live for-good', 'false'],
  ['unlinked unmute ok for-good', 'false'],
  ['unlinked unmute read-back for-good', 'true'],
]);

table('a held channel', play, [
  ['held verdict ? ? ok verdict ?', 'pending, mute, -, confirmed, -'],
  ['held ? ok 500 live ? verdict', 'mute, mute, pending'],
  [
    'held ? ok 499 live ? verdict 1 ? ok ? 1999 verdict 1 verdict ?',
    'mute, at 500, SSC_NOT_APPLIED, mute, at 2500, SSC_NOT_APPLIED, confirmed, -',
  ],
  ['held unlinked ? ok live ? verdict', 'mute, at 500, confirmed'],
  ['held ? ok offline back ? verdict', 'mute, at 500, pending'],
  [
    'held ? lost verdict ? 2000 ? verdict ok verdict',
    'mute, SSC_424, SSC_424, at 2000, mute, SSC_424, confirmed',
  ],
  ['held ? lost offline ? back ?', 'mute, SSC_424, -, mute'],
  ['held unlinked ? refused 9000 ? verdict linked ?', 'mute, confirmed, -, confirmed, mute'],
  ['held ? ok 9000 unlinked ? linked ?', 'mute, -, mute'],
  ['held ? ok released 9000 live ?', 'mute, -'],
  ['held ? ok ? intent ?', 'mute, -, undefined, -'],
]);
