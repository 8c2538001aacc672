import { controlAt } from '../../catalogue';
import { guardWrites, onWrite, stalledSince, type GuardedWrite, type WriteStage } from '../../client';
import { formatEndpoint } from '../../protocol/endpoint';
import { SscError } from '../../protocol/errors';
import { isHeld, type Channel, type Device } from '../model/device';
import type { SiteModel } from '../model/model';
import { mutedOnPurpose } from '../mute/channel-holds';
import { startCommand } from '../mute/desired-state';
import type { MuteReconciler } from '../mute/reconciler';
import { heldError, isTimely, TOO_LATE } from './unmute-rules';

/**
 * Applies a site's rules to every write of a mute in this process, just before it is sent. So they also bind
 * `ssc-set`, and a command of the site's own that has waited in a queue. Gives the function that ends this.
 */
export function guardMutes(model: SiteModel, reconciler: MuteReconciler): () => void {
  const deviceOf = ({ serial, endpoint }: GuardedWrite): Device | undefined =>
    model.devices.get(serial ?? formatEndpoint(endpoint));

  function channelOf(write: GuardedWrite): Channel | undefined {
    const control = controlAt(write.address);
    return control?.name === 'mute' ? deviceOf(write)?.channels[(control.channel ?? 0) - 1] : undefined;
  }

  function check(write: GuardedWrite): SscError | undefined {
    const { value, origin, address } = write;
    const channel = value === true ? undefined : channelOf(write);
    if (!channel) return undefined;
    // An unmute may have to wait for one request to time out, and then for its own check of the serial.
    const isLate =
      origin &&
      (!isTimely(model, origin.issuedAt, 2 * model.options.timeout) || stalledSince(origin.issuedAt));
    return (
      heldError(model, channel) ??
      (isLate ? new SscError(TOO_LATE.code, TOO_LATE.message, address) : undefined)
    );
  }

  function note(write: GuardedWrite, stage: WriteStage, failure?: SscError): void {
    const { origin } = write;
    const channel = channelOf(write);
    if (!channel) noteAction(write);
    if (!channel || !origin) return;
    const { command, held } = channel;
    const muted = write.value === true;
    if (stage === 'refused') {
      if (!held || !isHeld(channel) || origin.issuedAt === -Infinity) return;
      held.unmuteRefused = true;
      model.saveSoon();
    } else if (reconciler.isOwn(origin)) return;
    else if (stage !== 'accepted') {
      if (command?.origin === origin)
        reconciler.otherWriteEnded(channel, command, stage === 'confirmed', failure);
    } else {
      if (muted && mutedOnPurpose(channel)) {
        model.markDevice(channel.device);
        model.saveAtOnce();
      }
      // An unmute is announced only at its turn, so a command that was given after it stays in force.
      const isOutdated =
        !muted &&
        command &&
        command.state !== 'finished' &&
        (!command.muted || command.origin.issuedAt > origin.issuedAt);
      if (!isHeld(channel) && !isOutdated) startCommand(channel, muted, origin, performance.now());
    }
  }

  /** An action such as pairing ends a link on purpose, which is not a dropout. */
  function noteAction(write: GuardedWrite): void {
    const device = deviceOf(write);
    if (device?.catalogue.find(write.address)?.oneShot) device.actionAt = performance.now();
  }

  const stops = [guardWrites(check), onWrite(note)];
  return () => stops.forEach((stop) => stop());
}
