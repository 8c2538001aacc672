const { SscError } = require('../../../../lib/protocol/errors');
const desired = require('../../../../lib/site/mute/desired-state');
const { judgeMute } = require('../../../../lib/site/mute/evaluation');
const { table } = require('../../../support/table');
const { deviceOf } = require('../fakes');

const SEEN = {
  muted: ['mute', true],
  live: ['mute', false],
  linked: ['link', true],
  unlinked: ['link', false],
};
const REFUSAL = new SscError('SSC_424', 'Refused.');

/**
 * Plays a story on a linked, live channel. `mute` and `unmute` send a command, `ok`, `read-back`, `refused` and
 * `lost` answer it, a number lets milliseconds pass, and the next step is asked for at each `?`.
 */
function play(story) {
  const device = deviceOf('a');
  const [channel] = device.channels;
  const see = (name, value) => Object.assign(channel[name], { value, current: true });
  const found = () => ({ muted: channel.mute.value, linked: channel.link.value });
  const unanswered = [];
  const told = [];
  let now = 0;
  const send = (muted) =>
    void unanswered.push(desired.startCommand(channel, muted, { urgent: !!channel.held }, now));
  function answer(refusal, readings) {
    const command = unanswered.shift();
    desired.finishCommand(command, refusal, readings, true);
    return command.failure?.code ?? 'confirmed';
  }
  const words = {
    mute: () => send(true),
    unmute: () => send(false),
    ok: () => (see('mute', unanswered[0].muted), void answer(undefined, { ...found(), muted: null })),
    'read-back': () => (see('mute', unanswered[0].muted), void answer(undefined, found())),
    refused: () => answer(REFUSAL, found()),
    lost: () => answer(REFUSAL, { muted: null, linked: null }),
    held: () => void (channel.held = { by: ['n'] }),
    released: () => void (channel.held = null),
    offline: () =>
      void ((device.silence = 'Check it.'), (channel.mute.current = channel.link.current = false)),
    back: () => void (device.silence = null),
    intent: () => String(desired.intentOf(channel)),
    'for-good': () => String(desired.isLiveForGood(channel)),
    verdict: (verdict = judgeMute(channel, channel.command?.failure, now)) => verdict.code ?? verdict,
    '?'(step = desired.nextStep(channel, now)) {
      if (step?.write === undefined) return step ? `at ${step.lookAt}` : '-';
      send(step.write);
      return step.write ? 'mute' : 'unmute';
    },
  };
  for (const word of `live linked ${story}`.split(' ')) {
    if (word in SEEN) see(...SEEN[word]);
    else if (word in words) told.push(words[word]());
    else now += Number(word);
  }
  return told.filter(Boolean).join(', ');
}

table('a command', play, [
  ['intent ?', 'undefined, -'],
  ['mute intent ok intent live ?', 'true, undefined, -'],
  ['mute unmute ok intent ok intent', 'false, undefined'],
  ['mute refused 9000 ?', 'SSC_424, -'],
  ['mute mute refused verdict', 'SSC_424, pending'],
  ['muted mute refused', 'confirmed'],
  ['unlinked mute lost linked ?', 'SSC_424, -'],
  ['unlinked mute lost ? linked ?', 'SSC_424, -, -'],
]);

table('a command without a link', play, [
  ['unlinked mute refused intent 9000 ? linked ? ok ?', 'confirmed, true, -, mute, -'],
  ['unlinked mute ok 9000 linked ?', 'mute'],
  ['unlinked mute read-back live ? 9000 linked ?', '-, mute'],
  ['unlinked mute ok offline ? back linked ?', '-, mute'],
  ['unlinked ? linked ?', '-, -'],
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
