import type { Question, ChannelCheck } from './channel-check';
import type { Reading, CheckedDevice } from './checked-device';

const IDENTITIES = [
  ['IPEIs match', 'last_paired_ipei', '/bays/ipei'],
  ['RFPIs match', 'rfpi', '/bays/last_paired_rfpi'],
] as const;
const IDENTITY_QUESTIONS = IDENTITIES.map(([question]) => question);
const LINK_DROPS = 'link drops in a bay';

interface Bay {
  readonly charger: CheckedDevice;
  readonly index: number;
  readonly occupied: boolean;
}

async function baysOf(chargers: readonly CheckedDevice[]): Promise<Bay[]> {
  const bays: Bay[] = [];
  for (const charger of chargers) {
    const { value } = await charger.read('/bays/active');
    if (Array.isArray(value))
      bays.push(...value.map((active, index) => ({ charger, index, occupied: active === true })));
  }
  return bays;
}

/** Without letter case and separators. Blank or all zeros is no identity. */
function digitsOf({ value }: Reading): string {
  const text = typeof value === 'string' || typeof value === 'number' ? String(value) : '';
  return text
    .toLowerCase()
    .replace(/[^\da-z]/g, '')
    .replace(/^0+$/, '');
}

/** How an identity is written, without giving it away. */
function shapeOf(reported: Reading): string {
  if (reported.problem !== undefined) return reported.problem;
  if (digitsOf(reported) === '') return 'none';
  return JSON.stringify(reported.value)
    .replace(/[\da-z]/g, 'x')
    .replace(/[A-Z]/g, 'X');
}

async function readElement({ charger, index }: Bay, address: string): Promise<Reading> {
  const reported = await charger.read(address);
  if (reported.problem !== undefined) return reported;
  return Array.isArray(reported.value) ? { value: reported.value[index] ?? null } : { problem: 'no array' };
}

async function compare(
  check: ChannelCheck,
  question: Question,
  ofChannel: Reading,
  bay: Bay,
  address: string,
): Promise<void> {
  let ofBay = await readElement(bay, address);
  // A charger fills in its arrays one after another.
  await check.waitFor('the charger to identify it', async () => {
    ofBay = await readElement(bay, address);
    return ofBay.problem !== undefined || digitsOf(ofBay) !== '';
  });
  const shapes = `receiver ${shapeOf(ofChannel)}, charger ${shapeOf(ofBay)}`;
  if ([ofChannel.problem, ofBay.problem].includes('no answer')) check.finds(question, 'open', shapes);
  else if (digitsOf(ofBay) === '' || digitsOf(ofBay) !== digitsOf(ofChannel))
    check.finds(question, 'differs', `not the same: ${shapes}`);
  else
    check.finds(
      question,
      'confirmed',
      `${ofBay.value === ofChannel.value ? 'the same' : 'the same but for spelling'}: ${shapes}`,
    );
}

/** Has the owner dock the microphone. It only reads. */
export async function tryDocking(check: ChannelCheck, chargers: readonly CheckedDevice[]): Promise<void> {
  const { owner, receiver, channel } = check;
  const skip = () => check.leavesOpen([LINK_DROPS, ...IDENTITY_QUESTIONS], 'skipped');
  if (!(await check.bringLink(true))) {
    skip();
    return;
  }
  const empty = (await baysOf(chargers)).filter(({ occupied }) => !occupied);
  const where =
    chargers.length === 0
      ? 'a charger'
      : `the charger at ${chargers.map(({ endpoint }) => endpoint).join(' or ')}`;
  if (!(await owner.does(`Leave the microphone on, and put it into an empty bay of ${where}.`))) {
    skip();
    return;
  }

  let filled: Bay[] = [];
  if (chargers.length > 0) {
    await check.waitFor('the charger to notice it', async () => {
      filled = (await baysOf(chargers)).filter(
        ({ charger, index, occupied }) =>
          occupied && empty.some((bay) => bay.charger === charger && bay.index === index),
      );
      return filled.length > 0;
    });
  }
  const dropped = await check.waitFor('the link to drop', async () => (await check.isLinked()) === false);
  const stillLinked = !dropped && (await check.isLinked()) === true;
  const unseen = chargers.length > 0 && filled.length === 0;
  if (dropped)
    check.finds(
      LINK_DROPS,
      unseen ? 'open' : 'confirmed',
      unseen ? 'it dropped, but no bay filled' : 'it dropped',
    );
  else if (stillLinked)
    check.finds(
      LINK_DROPS,
      unseen ? 'open' : 'differs',
      `still linked after ${receiver.patienceMs / 1000} s`,
    );
  else check.finds(LINK_DROPS, 'open', 'the receiver does not tell its link');

  const [bay, ...others] = filled;
  if (!bay || others.length > 0) {
    check.leavesOpen(
      IDENTITY_QUESTIONS,
      chargers.length === 0 ? 'no charger was among the devices' : `${filled.length} bays filled, not one`,
    );
    return;
  }
  for (const [question, name, address] of IDENTITIES) {
    await compare(check, question, await receiver.read(`/rx${channel}/${name}`), bay, address);
  }
}
