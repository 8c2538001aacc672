// Addresses that code above the catalogue needs, and that are the same on every model that has them.

export const STANDBY = '/device/standby';
export const ANALOGUE_MIX_GAIN = '/audio/out1/mixer/gain';
export const MACS = '/device/network/ether/macs';

/** What describes a charger's bays. Each value is an array with one element for each bay. */
export const BAY_ADDRESSES = {
  occupied: '/bays/active',
  type: '/bays/device_type',
  serial: '/bays/serial',
  ipei: '/bays/ipei',
  firmware: '/bays/version',
  charging: '/bays/charging',
  battery: '/bays/bat_gauge',
  minutesToFull: '/bays/bat_timetofull',
  health: '/bays/bat_health',
  cycles: '/bays/bat_cycles',
  state: '/bays/state',
} as const;

function addressesOf(channel: number) {
  const [rx, tx] = [`/rx${channel}`, `/mates/tx${channel}`];
  return {
    name: `${rx}/name`,
    muted: `${rx}/mute_state`,
    ipei: `${rx}/last_paired_ipei`,
    receiverWarnings: `${rx}/warnings`,
    rfQuality: `${rx}/rf_quality`,
    type: `${tx}/device_type`,
    battery: `${tx}/bat_gauge`,
    secondsLeft: `${tx}/bat_lifetime`,
    charging: `${tx}/bat_charging`,
    health: `${tx}/bat_health`,
    transmitterWarnings: `${tx}/warnings`,
  } as const;
}

export type ChannelAddresses = ReturnType<typeof addressesOf>;

// They are shared, because a campus has thousands of watches on the same four channels.
const byChannel = new Map<number, ChannelAddresses>();

/** What describes a channel and its transmitter. A rack's channel has no name, and the link is a control. */
export function channelAddresses(channel: number): ChannelAddresses {
  const addresses = byChannel.get(channel) ?? addressesOf(channel);
  byChannel.set(channel, addresses);
  return addresses;
}

/** Whether a transmitter's mute switch has any effect. Only the rack has this setting. */
export const muteSwitchAddress = (channel: number) => `/rx${channel}/mute_switch_active`;

/** Whether writing false to an address may end a mute. That is so for the mute, and for the switch that enables it. */
export function governsMute(address: string): boolean {
  return /mute/i.test(address);
}
