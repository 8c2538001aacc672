import { flag, text, texts, under, type Table } from './define';
import { NAME } from './names';
import { ACTION, CONSTANT, LOOSELY_NESTED, NO_SETTING, OWN, POLLED } from './traits';

/** Where a device may name its room, the better source first. */
export const ROOM_ADDRESSES: readonly string[] = ['/device/location', '/device/group'];

/** Name and identity, on every family. */
export const DEVICE_METHODS: Table = under('/device', {
  name: text('rw', 'Device name, also used for discovery.', OWN, {
    maxLength: 8,
    caveat: 'The length limit comes from one driver, not from the guide.',
  }),
  location: text('rw', 'Free text saying where the device is.', OWN, { example: 'Meeting Room A' }),
  language: texts('rw', 'Language of the descriptive texts in replies.', NO_SETTING, LOOSELY_NESTED, POLLED, {
    example: ['en_GB'],
    caveat: 'The shape of a write is unconfirmed.',
  }),
  'identity/product': text('r', 'Model identifier.', CONSTANT),
  'identity/version': text('r', 'Firmware version.', CONSTANT),
  'identity/serial': text('r', 'Serial number.', CONSTANT),
  'identity/vendor': text('r', 'Manufacturer.', CONSTANT, { example: 'Sennheiser electronic GmbH & Co. KG' }),
});

/** What the rack receiver and the chargers share, and the MCR does differently. */
export const RACK_AND_CHG_DEVICE_METHODS: Table = under('/device', {
  group: text('rw', 'Group label.', OWN, NAME, { maxLength: 8, example: 'room' }),
  reset: flag('rw', 'Restarts the device.', ACTION),
  factory_reset: flag('rw', 'Restores the factory settings and restarts.', ACTION),
});
