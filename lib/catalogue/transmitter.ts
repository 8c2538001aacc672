import { flag, named, number, text, texts, under } from './define';
import type { Choices, Table } from './define';
import { ACTION, LINKED, LOOSELY_NESTED, PERCENT, POLLED, SHARED } from './traits';

export const TRANSMITTER_TYPES: Choices = {
  HANDHELD: 'handheld',
  BODYPACK: 'bodypack',
  'TABLE-STAND': 'table-stand',
  BOUNDARY: 'boundary',
};

export const BATTERY_TYPES: Choices = { BATTERY: 'disposable battery', RECHARGEABLE: 'rechargeable pack' };

export const SENSITIVITIES: Choices = {
  AUTOMATIC: 'automatic',
  LEVEL1_0DB: '0 dB',
  LEVEL2_6DB: '-6 dB',
  LEVEL3_12DB: '-12 dB',
  LEVEL4_18DB: '-18 dB',
  LEVEL5_24DB: '-24 dB',
  LEVEL6_30DB: '-30 dB',
};

export const POWER_OFF_DELAYS: Choices = {
  OFF: 'never',
  '10MIN': '10 minutes',
  '20MIN': '20 minutes',
  '30MIN': '30 minutes',
};

const CAPSULES: Choices = {
  '': 'none',
  Mic: 'microphone input',
  Line: 'line input',
  MME865: 'MME 865',
  MD42: 'MD 42',
  MMD945: 'MMD 945',
  MMD935: 'MMD 935',
  MMD845: 'MMD 845',
  MMD835: 'MMD 835',
  MMD815_1: 'MMD 815-1',
  MMK965s: 'MMK 965 s',
  MMK965c: 'MMK 965 c',
  BOUNDARY: 'boundary microphone',
  GOOSENECK: 'gooseneck microphone',
  INCOMPATIBLE: 'unsupported capsule',
};

const PACK = { ...LINKED, caveat: 'Only with a rechargeable pack.' };

/** What both receiver families tell of a transmitter, with the same types. */
export const TRANSMITTER_METHODS: Table = under('/mates/tx{n}', {
  bat_gauge: number('r', 'Charge left in the battery.', LINKED, PERCENT, { example: 67 }),
  bat_lifetime: number('r', 'Battery running time left.', PACK, { unit: 's', example: 36240 }),
  bat_state: number('r', 'Battery running time or charge, depending on the battery.', LINKED, {
    answersAs: ['/mates/tx{n}/bat_lifetime', '/mates/tx{n}/bat_gauge'],
    caveat: 'The unit varies, so prefer bat_lifetime and bat_gauge.',
  }),
  bat_bars: number('r', 'Bars lit in the battery icon.', PACK, { example: 4 }),
  bat_health: number('r', 'Condition (health) of the battery.', PACK, PERCENT, { example: 100 }),
  bat_cycles: number('r', 'Charge cycles of the battery.', PACK, { example: 6 }),
  bat_charging: flag('r', 'Whether the battery is charging.', LINKED, {
    caveat: 'Only a table stand or boundary microphone stays linked while it charges.',
  }),
  acoustic: text('r', 'Capsule or input of the transmitter.', named(CAPSULES), { example: 'MD42' }),
  gooseneck_state: flag('r', 'Whether a gooseneck is plugged into the table stand.', LINKED),
  'switch1/label': text('r', "Caption of the transmitter's switch.", LINKED, POLLED, { example: 'Mute' }),
  warnings: texts(
    'r',
    'Current warnings of the transmitter.',
    LOOSELY_NESTED,
    LINKED,
    named({ '': 'no warning', 'Low Bat': 'battery nearly empty' }),
  ),
  led_active: flag('rw', 'Switches the LED of a handheld or bodypack.', SHARED),
  power_lock: flag('rw', "Locks the transmitter's power button.", SHARED),
  power_down: flag('w', 'Switches the transmitter off.', LINKED, ACTION),
});
