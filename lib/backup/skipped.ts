import type { Value } from '../protocol/value';

/** Why something is not carried over. */
export const SKIP_REASONS = {
  'no-setting': 'It is not a setting, so it is never written.',
  unread: 'It could not be read when the settings were saved.',
  lacking: 'This model or firmware does not have it.',
  unusable: 'The saved value is none that this package knows.',
  'custom-curve': 'Only the choice of a custom equaliser can be saved, not its curve.',
  'read-only': 'The device does not let it be written.',
  muted: 'It could end the mute of its channel. Restore again when the channel is live.',
} as const;

export interface Skipped {
  readonly address: string;
  readonly saved?: Value;
  readonly reason: keyof typeof SKIP_REASONS;
}
