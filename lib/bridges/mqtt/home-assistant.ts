// Home Assistant's discovery messages, one for each entity. No I/O.
import { longName, type SiteDeviceInfo } from '../../site';
import type { Language } from '../../text';
import { topicId, type Topics } from './topics';

export const BIRTH_TOPIC = 'homeassistant/status';
/** Home Assistant does not record a state whose attributes exceed 16 kB. */
const MAX_LISTED_PROBLEMS = 50;
const ORIGIN = { name: 'node-red-speechline' };

/** `look` has no switches, since they would do nothing. */
export type Entities = 'none' | 'look' | 'control';

/** All that decides which topics a device has. */
export interface Shape {
  readonly channels: number;
  readonly bays: number;
  readonly entities: Entities;
}

// The German is model-made.
const WORDS = {
  en: {
    ...{ rx: 'Channel', bay: 'Bay', problems: 'Problems' },
    ...{ mute: 'mute', link: 'link', battery: 'battery' },
    ...{ occupied: 'occupied', charging: 'charging', fault: 'fault' },
  },
  de: {
    ...{ rx: 'Kanal', bay: 'Ladeschacht', problems: 'Probleme' },
    ...{ mute: 'stumm', link: 'Verbindung', battery: 'Akku' },
    ...{ occupied: 'belegt', charging: 'lädt', fault: 'Störung' },
  },
};

interface Entity {
  readonly component: 'switch' | 'binary_sensor' | 'sensor';
  readonly kind: keyof (typeof WORDS)['en'];
  readonly fields: object;
}

// The templates give True, False or a number, and None for what is unknown.
const template = (expression: string) => ({ value_template: `{{ ${expression} }}` });

function flag(kind: Entity['kind'], expression: string, more: object): Entity {
  const fields = { ...template(expression), payload_on: 'True', payload_off: 'False', ...more };
  return { component: 'binary_sensor', kind, fields };
}

const MUTE_ICON = { icon: 'mdi:microphone-off' };
const MUTE_SWITCH: Entity = {
  component: 'switch',
  kind: 'mute',
  fields: { ...template('value_json.muted'), state_on: 'True', state_off: 'False', ...MUTE_ICON },
};
const MUTE_SENSOR = flag('mute', 'value_json.muted', MUTE_ICON);
const LINK = flag('link', 'value_json.linked', { device_class: 'connectivity' });
const BATTERY: Entity = {
  component: 'sensor',
  kind: 'battery',
  fields: {
    ...template('value_json.battery'),
    device_class: 'battery',
    state_class: 'measurement',
    unit_of_measurement: '%',
  },
};
const FAULT =
  "true if value_json.errors else (none if value_json.state is none else value_json.state == 'error')";
const BAY = [
  flag('occupied', 'value_json.occupied', { icon: 'mdi:microphone' }),
  flag('charging', 'false if value_json.occupied == false else value_json.charging', {
    device_class: 'battery_charging',
  }),
  BATTERY,
  flag('fault', FAULT, { device_class: 'problem' }),
];

const configTopic = (component: Entity['component'], uniqueId: string) =>
  `homeassistant/${component}/${uniqueId}/config`;

function entitiesOf(id: string, { channels, bays, entities }: Shape) {
  if (entities === 'none') return [];
  const each = (unit: 'rx' | 'bay', count: number, list: readonly Entity[]) =>
    Array.from({ length: count }, (_, index) => index + 1).flatMap((number) =>
      list.map((entity) => {
        const uniqueId = `speechline_${id}_${unit}${number}_${entity.kind}`;
        return { ...entity, unit, number, uniqueId, topic: configTopic(entity.component, uniqueId) };
      }),
    );
  const mute = entities === 'control' ? MUTE_SWITCH : MUTE_SENSOR;
  return [...each('rx', channels, [mute, LINK, BATTERY]), ...each('bay', bays, BAY)];
}

export function discoveryTopics(id: string, shape: Shape): string[] {
  return entitiesOf(id, shape).map(({ topic }) => topic);
}

/** The part of a device's messages that can change. Home Assistant refuses a null, so what is unknown is left out. */
export function deviceFacts({ id, name, product, firmware, serial, room, building }: SiteDeviceInfo): object {
  return {
    identifiers: [`speechline_${topicId(id)}`],
    name,
    manufacturer: 'Sennheiser',
    model: product ?? undefined,
    sw_version: firmware ?? undefined,
    serial_number: serial ?? undefined,
    suggested_area: room === null ? undefined : longName({ room, building }),
  };
}

export function discoveryMessages(
  topics: Topics,
  device: SiteDeviceInfo,
  shape: Shape,
  language: Language,
): [topic: string, payload: string][] {
  const id = topicId(device.id);
  const words = WORDS[language];
  return entitiesOf(id, shape).map(({ component, kind, fields, unit, number, uniqueId, topic }) => {
    const config = {
      ...fields,
      command_topic: component === 'switch' ? topics.of(id, `set/rx${number}/mute_state`) : undefined,
      name: `${words[unit]} ${number} ${words[kind]}`,
      unique_id: uniqueId,
      state_topic: topics.of(id, `${unit}${number}`),
      availability: [{ topic: topics.status }, { topic: topics.of(id, 'status') }],
      availability_mode: 'all',
      device: deviceFacts(device),
      origin: ORIGIN,
    };
    return [topic, JSON.stringify(config)];
  });
}

/** Prefixes that differ only in punctuation or accents must not share an id. */
function hostId({ prefix }: Topics): string {
  const escaped = prefix.replace(/[^A-Za-z0-9/-]/gu, (letter) => `-${Buffer.from(letter).toString('hex')}-`);
  return `speechline_host_${topicId(escaped)}`;
}

export function problemsTopic(topics: Topics): string {
  return configTopic('sensor', `${hostId(topics)}_problems`);
}

/** A sensor that counts the problems, and lists their rooms and texts as attributes. */
export function problemsMessage(topics: Topics, siteName: string, language: Language): string {
  const listed = (field: string) => `value_json[:${MAX_LISTED_PROBLEMS}] | map(attribute='${field}') | list`;
  return JSON.stringify({
    ...template('value_json | length'),
    name: WORDS[language].problems,
    unique_id: `${hostId(topics)}_problems`,
    icon: 'mdi:alert-circle-outline',
    state_class: 'measurement',
    state_topic: topics.problems,
    json_attributes_topic: topics.problems,
    json_attributes_template: `{{ {'rooms': ${listed('room')}, 'texts': ${listed('text')}} | tojson }}`,
    availability: [{ topic: topics.status }],
    device: { identifiers: [hostId(topics)], name: `SpeechLine ${siteName}`.trim() },
    origin: ORIGIN,
  });
}
