import type { Question, Trial } from './trial';
import type { Told, Unit } from './unit';

const IDENTITIES = [
  ['IPEIs match', 'last_paired_ipei', '/bays/ipei'],
  ['RFPIs match', 'rfpi', '/bays/last_paired_rfpi'],
] as const;
const IDENTITY_QUESTIONS = IDENTITIES.map(([question]) => question);
const LINK_DROPS = 'link drops in a bay';

interface Bay {
  readonly charger: Unit;
  readonly index: number;
  readonly occupied: boolean;
}

async function baysOf(chargers: readonly Unit[]): Promise<Bay[]> {
  const bays: Bay[] = [];
  for (const charger of chargers) {
    const { value } = await charger.read('/bays/active');
    if (Array.isArray(value))
      bays.push(...value.map((active, index) => ({ charger, index, occupied: active === true })));
  }
  return bays;
}

/** Without letter case and separators. Blank or all zeros is no identity. */
function digitsOf({ value }: Told): string {
  const text = typeof value === 'string' || typeof value === 'number' ? String(value) : '';
  return text
    .toLowerCase()
    .replace(/[^\da-z]/g, '')
    .replace(/^0+$/, '');
}

/** How an identity is written, without giving it away. */
function shapeOf(told: Told): string {
  if (told.problem !== undefined) return told.problem;
  if (digitsOf(told) === '') return 'none';
  return JSON.stringify(told.value)
    .replace(/[\da-z]/g, 'x')
    .replace(/[A-Z]/g, 'X');
}

async function readElement({ charger, index }: Bay, address: string): Promise<Told> {
  const told = await charger.read(address);
  if (told.problem !== undefined) return told;
  return Array.isArray(told.value) ? { value: told.value[index] ?? null } : { problem: 'no array' };
}

async function compare(
  trial: Trial,
  question: Question,
  ofChannel: Told,
  bay: Bay,
  address: string,
): Promise<void> {
  let ofBay = await readElement(bay, address);
  // A charger fills in its arrays one after another.
  await trial.waitFor('the charger to identify it', async () => {
    ofBay = await readElement(bay, address);
    return ofBay.problem !== undefined || digitsOf(ofBay) !== '';
  });
  const shapes = `receiver ${shapeOf(ofChannel)}, charger ${shapeOf(ofBay)}`;
  if ([ofChannel.problem, ofBay.problem].includes('no answer')) trial.finds(question, 'open', shapes);
  else if (digitsOf(ofBay) === '' || digitsOf(ofBay) !== digitsOf(ofChannel))
    trial.finds(question, 'differs', `not the same: ${shapes}`);
  else
    trial.finds(
      question,
      'confirmed',
      `${ofBay.value === ofChannel.value ? 'the same' : 'the same but for spelling'}: ${shapes}`,
    );
}

/** Has the owner dock the microphone. It only reads. */
export async function tryDocking(trial: Trial, chargers: readonly Unit[]): Promise<void> {
  const { owner, receiver, channel } = trial;
  const skip = () => trial.leavesOpen([LINK_DROPS, ...IDENTITY_QUESTIONS], 'skipped');
  if (!(await trial.bringLink(true))) {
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
    await trial.waitFor('the charger to notice it', async () => {
      filled = (await baysOf(chargers)).filter(
        ({ charger, index, occupied }) =>
          occupied && empty.some((bay) => bay.charger === charger && bay.index === index),
      );
      return filled.length > 0;
    });
  }
  const dropped = await trial.waitFor('the link to drop', async () => (await trial.isLinked()) === false);
  const stillLinked = !dropped && (await trial.isLinked()) === true;
  const unseen = chargers.length > 0 && filled.length === 0;
  if (dropped)
    trial.finds(
      LINK_DROPS,
      unseen ? 'open' : 'confirmed',
      unseen ? 'it dropped, but no bay filled' : 'it dropped',
    );
  else if (stillLinked)
    trial.finds(
      LINK_DROPS,
      unseen ? 'open' : 'differs',
      `still linked after ${receiver.patienceMs / 1000} s`,
    );
  else trial.finds(LINK_DROPS, 'open', 'the receiver does not tell its link');

  const [bay, ...others] = filled;
  if (!bay || others.length > 0) {
    trial.leavesOpen(
      IDENTITY_QUESTIONS,
      chargers.length === 0 ? 'no charger was among the devices' : `${filled.length} bays filled, not one`,
    );
    return;
  }
  for (const [question, name, address] of IDENTITIES) {
    await compare(trial, question, await receiver.read(`/rx${channel}/${name}`), bay, address);
  }
}
