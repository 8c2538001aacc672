const CIRCLE = 'M12 2.5a9.5 9.5 0 1 0 0 19 9.5 9.5 0 0 0 0-19z';
const MICROPHONE = 'M9 6a3 3 0 0 1 6 0v5a3 3 0 0 1-6 0zM5.5 11a6.5 6.5 0 0 0 13 0M12 17.5V21';

/** Every state has a shape of its own, so that none depends on colour. */
const PATHS = {
  live: MICROPHONE,
  muted:
    'M9.5 4.4A3 3 0 0 1 15 6v4M9 9.5V11a3 3 0 0 0 4.5 2.6M5.5 11a6.5 6.5 0 0 0 10.5 5M18.5 11v1.5M12 17.5V21M3.5 3.5l17 17',
  docked: 'M13 3 6 13.5h5.5L11 21l7-10.5h-5.5z',
  away: 'M7 12h10',
  standby: 'M12 3v8M7 6.5a7.5 7.5 0 1 0 10 0',
  unknown: 'M8.5 8.5a3.5 3.5 0 1 1 5.2 3c-1.1.7-1.7 1.3-1.7 2.8M12 18.5v.1',
  held: 'M6 11h12v9H6zM8.5 11V8a3.5 3.5 0 0 1 7 0v3',
  charger: 'M9 3v5M15 3v5M6 8h12v3a6 6 0 0 1-12 0zM12 17v4',
  good: `${CIRCLE}M7.5 12.5l3 3 6-6.5`,
  urgent: 'M8 2.5h8L21.5 8v8L16 21.5H8L2.5 16V8zM12 7.5V13M12 16.5v.1',
  warning: 'M12 3 22 20.5H2zM12 10v4.5M12 17.5v.1',
  waiting: `${CIRCLE}M12 7v5l3.5 2`,
  lost: `${CIRCLE}M5.3 5.3l13.4 13.4`,
  paused: `${CIRCLE}M9.5 8.5v7M14.5 8.5v7`,
  person: 'M12 4a4 4 0 1 0 0 8 4 4 0 0 0 0-8zM4.5 21a7.5 6 0 0 1 15 0',
  search: 'M10.5 4a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13zM15.5 15.5 21 21',
  open: 'M9 5l7 7-7 7',
  close: 'M5 5l14 14M19 5 5 19',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
