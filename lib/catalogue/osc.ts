import { flag, number, text, trees, under, type Table } from './define';
import { ACTION, CONSTANT, MAYBE_POLLED, NO_SETTING, PROTOCOL } from './traits';

/** The methods of the protocol itself, which every family has. */
export const OSC_METHODS: Table = {
  '/interface/version': text('r', 'Version of the control interface.', CONSTANT, { example: '1.2' }),
  ...under('/osc', {
    xid: number('rw', 'Request tag that comes back in the reply.', PROTOCOL),
    version: text('r', 'Version of the SSC protocol.', CONSTANT, { example: '1.0' }),
    error: trees('r', 'Carries a status code at each address that failed.', PROTOCOL, {
      caveat: 'Real devices sometimes send errors that are not valid JSON.',
    }),
    schema: trees('r', 'Lists one level of the address tree.', PROTOCOL),
    limits: trees('r', 'Describes the type, range and options of the addresses passed to it.', PROTOCOL),
    'feature/pattern': text('r', 'Wildcard characters that the device takes.', CONSTANT, { example: '*?' }),
    'feature/baseaddr': flag('r', 'Whether a base address can be set.', CONSTANT, MAYBE_POLLED),
    'feature/subscription': flag('r', 'Whether subscriptions are offered.', CONSTANT, MAYBE_POLLED),
    'feature/timetag': flag('r', 'Whether calls can be scheduled.', CONSTANT, { example: false }),
    'state/subscribe': trees('rw', 'Starts, renews or cancels notifications.', PROTOCOL, {
      disruptive: true,
    }),
    'state/close': flag('w', "Ends this client's connection and subscriptions.", PROTOCOL, ACTION),
    'state/prettyprint': flag('rw', 'Adds whitespace to replies.', NO_SETTING, MAYBE_POLLED, {
      example: false,
    }),
  }),
};
