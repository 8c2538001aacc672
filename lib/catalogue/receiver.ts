import { flag, named, number, text, texts, under } from './define';
import type { Choices, Table } from './define';
import { CRITICAL, LOOSELY_NESTED, NO_SETTING, PERCENT } from './traits';

export const MUTE_MODES: Choices = {
  OFF: 'deactivated',
  ON: 'active',
  PUSH_TO_TALK: 'push to talk',
  PUSH_TO_MUTE: 'push to mute',
  ROOM_MUTE: 'location-based mute',
};

export const EQUALIZER_PRESETS: Choices = {
  OFF: 'off',
  FEMALE_SPEECH: 'female speech',
  MALE_SPEECH: 'male speech',
  MEDIA: 'media',
  CUSTOM: 'custom',
};

export const NO_LINK_WARNING = 'No Link';

export const MUTE_UNTESTED = 'The one hardware-tested driver has this method switched off, without a reason.';

/** What a channel has on both receiver families. */
export const CHANNEL_METHODS: Table = under('/rx{n}', {
  mute_state: flag('rw', 'Mutes the microphone.', NO_SETTING, CRITICAL, { caveat: MUTE_UNTESTED }),
  rf_quality: number('r', 'Quality of the radio (RF) link.', PERCENT, { caveat: 'Changes very often.' }),
  walktest: flag('rw', 'Runs the range test.', NO_SETTING, {
    caveat: 'Needs a link, and no pairing or identifying.',
  }),
  rfpi: text('r', 'DECT identity (RFPI) of the channel.'),
  last_paired_ipei: text('r', 'DECT identity (IPEI) of the transmitter last paired.'),
  warnings: texts(
    'r',
    'Current warnings of the channel.',
    LOOSELY_NESTED,
    named({
      '': 'no warning',
      'HW Failure': 'hardware fault found at boot',
      'Bad Link': 'poor radio link',
      [NO_LINK_WARNING]: 'no transmitter linked',
      'No FW Image': 'no firmware stored for the transmitter',
      'TX OTA FWU failed': 'transmitter update failed',
    }),
  ),
});
