import { isUtf8 } from 'node:buffer';
import { isWithin } from '../../protocol/address';
import { datagramText, parseMessage, type Message } from '../../protocol/decode';
import { countTokens } from '../../protocol/encode';
import { IDENTITY } from '../../protocol/osc';
import { sameValue, type Value } from '../../protocol/value';
import { read, refusalIn } from './requests';
import type { Survey } from './survey';
import type { RawConnection } from './raw-connection';

const NO_SUCH_ADDRESS = '/device/identity/no_such_method';
const BATCH_SIZES = [2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 24, 32, 48, 64];
/** Stays within one Ethernet frame, since small devices may not reassemble fragments. */
const MAX_REQUEST_BYTES = 1400;
const ENDINGS = new Map([
  [0, 'NUL'],
  [10, 'LF'],
  [13, 'CR'],
]);

function endingOf(datagram: Buffer): string {
  const tail = datagram.subarray(datagram.lastIndexOf('}') + 1).subarray(-2);
  return [...tail].flatMap((byte) => ENDINGS.get(byte) ?? []).join(' ') || 'none';
}

/** Watches every datagram for how it is written. The function returned sums up. */
export function watchFraming(connection: RawConnection): () => Record<string, string> {
  const endings = new Set<string>();
  const seen = { repeatedKeys: 'not seen', invalidJson: 'not seen', nonAsciiText: 'not seen' };
  let largest = 0;
  connection.on('message', (_message, datagram) => {
    endings.add(endingOf(datagram));
    largest = Math.max(largest, datagram.length);
    if (datagram.some((byte) => byte > 0x7f)) seen.nonAsciiText = isUtf8(datagram) ? 'UTF-8' : 'not UTF-8';
    const text = datagramText(datagram);
    try {
      const merged = parseMessage(text);
      if (!sameValue(JSON.parse(text) as Value, merged) && merged) seen.repeatedKeys = 'yes';
    } catch {
      // The shape is what matters; text values could be private.
      seen.invalidJson = text.replace(/"(?:[^"\\]|\\.)*(?:"(\s*:)?|\\?$)/gs, (quoted, colon) =>
        colon ? quoted : '"…"',
      );
    }
  });
  return () => ({
    terminator: [...endings].join(', '),
    ...seen,
    largestReply: `${largest} bytes`,
    traffic: `${connection.requests} requests, ${connection.resent} resent, ${connection.unanswered} unanswered`,
  });
}

function echoesXid(answer: Message | undefined): string {
  if (!answer) return 'no answer';
  return answer.xid === undefined ? 'no' : 'yes';
}

function summarise(answer: Message | undefined): string {
  if (!answer) return 'no answer';
  const statuses = answer.statuses.map(
    ({ code, address }) => `${code} ${address ? `at ${address}` : 'with no address'}`,
  );
  const hasValue = [...answer.values.keys()].some((address) => !isWithin(address, '/osc'));
  return [...(hasValue ? ['a value'] : []), ...statuses.slice(0, 3)].join(' and ') || 'an empty answer';
}

export async function observeReplies({ connection, behaviour, values }: Survey): Promise<void> {
  behaviour.xidOnReplies = echoesXid(await connection.ask(read([IDENTITY.product])));
  const error = await connection.ask(read([NO_SUCH_ADDRESS]));
  behaviour.xidOnErrors = echoesXid(error);
  behaviour.unknownAddress = summarise(error);
  behaviour.knownWithUnknownAddress = summarise(
    await connection.ask(read([IDENTITY.product, NO_SUCH_ADDRESS])),
  );
  behaviour.containerRead = summarise(await connection.ask(read(['/device/identity'], [IDENTITY.product])));
  const features = [...values].filter(([address]) => isWithin(address, '/osc/feature'));
  behaviour.features =
    features
      .map(([address, value]) => `${address.split('/').pop() ?? ''} ${JSON.stringify(value)}`)
      .join(', ') || 'not seen';
}

/** Reads more and more addresses at once, all of which were answered singly. */
export async function measureRequestSize(survey: Survey): Promise<void> {
  const addresses = [...survey.values.keys()].filter((address) => {
    const method = survey.catalogue.find(address);
    return !method?.answersAs && method?.needsLink === undefined;
  });
  survey.behaviour.largestRequest = 'one address';
  for (const count of BATCH_SIZES) {
    const batch = addresses.slice(0, count);
    const request = read(batch);
    const text = request.encode(survey.connection.requests + 1);
    if (batch.length < count || text.length > MAX_REQUEST_BYTES) break;
    const size = `${count} addresses (${countTokens(JSON.parse(text) as Value)} JSON tokens, ${text.length} bytes)`;
    const answer = await survey.connection.ask(request);
    const refusal = answer ? refusalIn(answer) : 'no answer';
    if (refusal !== undefined) {
      survey.behaviour.requestLimit = `${size} give ${refusal}`;
      return;
    }
    survey.behaviour.largestRequest = size;
  }
  survey.behaviour.requestLimit = 'not reached';
}
