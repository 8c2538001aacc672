import type { NodeAPI, NodeStatus } from 'node-red';
import { formatTime } from './last-values';
import { withTime } from './status';

/** How the devices of some rooms have answered one message. */
export class RoomTally {
  total = 0;
  succeeded = 0;
  failed = 0;
  /** A device has answered with something that needs attention, such as a value that it could not tell. */
  remarkable = false;
  private readonly at = new Date();

  status(RED: NodeAPI): NodeStatus {
    const { succeeded, failed, total } = this;
    const text = RED._('status.devicesDone', { done: succeeded, total });
    if (succeeded + failed < total) return { fill: 'yellow', shape: 'ring', text };
    const fill = succeeded === 0 ? 'red' : failed > 0 || this.remarkable ? 'yellow' : 'green';
    const isToday = this.at.toDateString() === new Date().toDateString();
    return withTime(RED, { fill, shape: 'dot', text }, formatTime(this.at, !isToday));
  }
}
