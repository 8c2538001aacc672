import type { MemoryTrouble, Sentences } from '../../text';
import type { Scope } from '../config/scope';
import { buildingsWith } from '../devices/buildings';
import { MAX_DEVICES } from '../devices/registry';
import { mayBeReceiver, neverAnswered } from '../model/device';
import type { Finding } from '../model/entities';
import { fullDeviceLabel, placeLabel } from '../model/labels';
import type { SiteModel } from '../model/model';

/** A node that uses the site. */
export interface SetupUser {
  readonly id: string;
  readonly name: string;
  readonly scope: Scope;
  /** Each of its rooms needs a receiver, and not just some device. */
  readonly mutes?: boolean | undefined;
  /** What the node itself has found to be wrong with its set-up. */
  setupProblems?: readonly ((words: Sentences) => string)[];
}

/** As in "Line 3", "in line 2" and "lines are left out: 12, 14". */
const LINE_NUMBERS = /(?<=\bline|left out:) \d+(, \d+)*/gi;

const setupProblem = (subject: string, say: Finding['say']): Finding => ({
  key: `setup ${subject}`,
  kind: 'setup',
  say,
});

/** A bad line is the same problem when an edit above it changes its number. */
function unusable(reasons: readonly string[]): Finding[] {
  const subjects = new Set<string>();
  return reasons.map((reason) => {
    let subject = reason.replace(LINE_NUMBERS, '');
    while (subjects.has(subject)) subject += '+';
    subjects.add(subject);
    return setupProblem(subject, (words) => words.badSetting(reason));
  });
}

/** The rooms of nodes that the site does not have, or that have nothing to mute. */
function missingRooms({ rooms }: SiteModel, users: readonly SetupUser[]): Finding[] {
  const all = rooms.all;
  const withReceiver = all.filter(({ devices }) => [...devices].some(mayBeReceiver));
  return users.flatMap(({ id, name, scope, mutes }) => {
    const unknown = new Set(scope.unmatched(all));
    return (mutes ? scope.unmatched(withReceiver) : [...unknown]).map((room) =>
      setupProblem(`${id} ${room}`, (words) =>
        words[unknown.has(room) ? 'noSuchRoom' : 'noReceiverInRoom'](name, room),
      ),
    );
  });
}

/** The devices that cannot join a building, because several have a room of their room's name. */
function withoutBuilding(model: SiteModel): Finding[] {
  const rooms = model.options.buildings ? model.rooms.all : [];
  return rooms
    .filter(({ room, building }) => building === null && buildingsWith(model, room).length > 1)
    .flatMap(({ room, devices }) =>
      Array.from(devices, (device) => ({
        ...setupProblem(`building ${device.key}`, (words) =>
          words.whichBuilding(fullDeviceLabel(device, words), room),
        ),
        device,
      })),
    );
}

/** The replaced units that are back. Their line now means the replacement, so they are not in the room that it gives. */
function backAfterReplacement({ devices, config }: SiteModel): Finding[] {
  return [...devices.values()].flatMap((successor) =>
    successor.replaces.flatMap((serial) => {
      const device = devices.get(serial);
      const isListed = config.expected.has(serial) || config.aliases.has(serial);
      if (!device || !isListed || neverAnswered(device) || device.room === null) return [];
      if (successor.room === null || successor.roommates.has(device)) return [];
      const say: Finding['say'] = (words) =>
        words.replacedIsBack(fullDeviceLabel(device, words), placeLabel(successor), successor.key);
      return { ...setupProblem(`replaced ${serial}`, say), device };
    }),
  );
}

/** The problems of the site as a whole. No I/O. */
export function examineSetup(
  model: SiteModel,
  users: readonly SetupUser[],
  memory: MemoryTrouble | undefined,
): Finding[] {
  const { config, devices, problems } = model;
  const certain = [...unusable(config.problems), ...withoutBuilding(model), ...backAfterReplacement(model)];
  if (devices.size >= MAX_DEVICES)
    certain.push(setupProblem('full', (words) => words.tooManyDevices(MAX_DEVICES)));
  if (memory) certain.push({ key: 'memory', kind: 'memory', say: (words) => words.memory(memory) });
  for (const { id, setupProblems = [] } of users)
    certain.push(...setupProblems.map((say, index) => setupProblem(`node ${id} ${index}`, say)));
  const missing =
    devices.size === 0 ? [setupProblem('empty', (words) => words.noDevices)] : missingRooms(model, users);
  // Until the search has ended, what is missing may yet be found.
  const searched = model.searchEnded && model.ready;
  return [...certain, ...missing.filter(({ key }) => searched || problems.has(key))];
}
