/** The methods that carry the protocol itself. */
export const OSC = {
  xid: '/osc/xid',
  error: '/osc/error',
  schema: '/osc/schema',
  limits: '/osc/limits',
  ping: '/osc/ping',
  subscribe: '/osc/state/subscribe',
  close: '/osc/state/close',
} as const;

/** The identity methods, which every family lists. */
export const IDENTITY = {
  product: '/device/identity/product',
  serial: '/device/identity/serial',
  firmware: '/device/identity/version',
  name: '/device/name',
} as const;

export const DEFAULT_PORT = 45;
