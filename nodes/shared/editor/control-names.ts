import type { ControlName } from '../../../lib/catalogue/types';

/** The keys of what users call each control. */
export const CONTROL_TEXTS: Readonly<Record<ControlName, string>> = {
  mute: 'control.mute',
  gain: 'control.gain',
  'low-cut': 'control.low-cut',
  equalizer: 'control.equalizer',
  sensitivity: 'control.sensitivity',
  'mute-mode': 'control.mute-mode',
  'power-lock': 'control.power-lock',
  'pairing-lock': 'control.pairing-lock',
  'auto-power-off': 'control.auto-power-off',
  led: 'control.led',
  linked: 'control.linked',
  battery: 'control.battery',
  'minutes-left': 'control.minutes-left',
  rf: 'control.rf',
  level: 'control.level',
  location: 'control.location',
  identify: 'control.identify',
  standby: 'control.standby',
};
