import { catalogueFor } from '../catalogue';
import { formatEndpoint, type Endpoint } from '../protocol/endpoint';
import { messageOf, printable } from '../protocol/errors';
import { HELP, parseArguments, type Settings } from './check/arguments';
import { inspectHost } from './check/inspect';
import { formatReport, type Report } from './check/report';
import type { RawConnection } from './check/raw-connection';
import { formatGuided, guide, type GuidedReport } from './guided/guide';
import { CheckedDevice } from './guided/checked-device';
import type { Io } from './io';

const EXIT = { matches: 0, differs: 1, usage: 2, unfinished: 3 };
const SILENT = 'The device does not answer';

/** Undefined for a device that does not answer. */
type Reports = readonly (Report | undefined)[];

function sayNoAnswer(io: Io, cause: string | undefined): void {
  io.err(
    `${SILENT}${cause ? ` (${cause})` : ''}. Check the host and port, ` +
      'that the device is on and not in standby, and that no firewall blocks UDP.',
  );
}

/** The connection stays open for the guided part. */
async function compare(endpoint: Endpoint, { model, pace }: Settings, io: Io, connections: RawConnection[]) {
  const found = await inspectHost(endpoint, pace, model, (text) => io.err(text));
  if (!found.report) {
    sayNoAnswer(io, found.cause);
    return undefined;
  }
  connections.push(found.connection);
  return found;
}

function print(reports: Reports, guided: GuidedReport | undefined, json: boolean, io: Io): void {
  const [only] = reports;
  if (reports.length === 1 && !guided) {
    if (only) io.out(json ? JSON.stringify(only, null, 2) : formatReport(only));
  } else if (json) {
    io.out(JSON.stringify({ devices: reports.map((report) => report ?? null), guided }, null, 2));
  } else {
    const texts = reports.map(
      (report, index) => `Device ${index + 1}: ${report ? formatReport(report) : 'no answer'}`,
    );
    io.out(texts.join('\n\n'));
    if (guided) io.out(formatGuided(guided));
  }
}

function exitCode(reports: Reports, guided: GuidedReport | undefined): number {
  const { results = [], incomplete = [], notPutBack = [] } = guided ?? {};
  const unfinished = reports.some((report) => !report || report.incomplete.length > 0);
  if (unfinished || incomplete.length > 0 || notPutBack.length > 0) return EXIT.unfinished;
  const differs = reports.some((report) => report?.differences.length);
  return differs || results.some(({ verdict }) => verdict === 'differs') ? EXIT.differs : EXIT.matches;
}

async function check(settings: Settings, io: Io): Promise<number> {
  const { endpoints } = settings;
  const connections: RawConnection[] = [];
  const reports: (Report | undefined)[] = [];
  const devices: CheckedDevice[] = [];
  try {
    for (const [index, endpoint] of endpoints.entries()) {
      io.err(
        `Contacting ${endpoints.length === 1 ? 'the device' : `device ${index + 1} of ${endpoints.length}`}`,
      );
      const found = await compare(endpoint, settings, io, connections);
      reports.push(found?.report);
      if (found)
        devices.push(
          new CheckedDevice(
            index + 1,
            formatEndpoint(endpoint),
            catalogueFor(found.report.model),
            found.connection,
          ),
        );
    }
    const guided = settings.guided ? await guide(devices, io) : undefined;
    print(reports, guided, settings.json, io);
    return exitCode(reports, guided);
  } finally {
    for (const connection of connections) connection.close();
  }
}

/** `speechline check`. */
export async function runCheck(args: string[], io: Io): Promise<number> {
  let settings: Settings | undefined;
  try {
    settings = parseArguments(args);
  } catch (error) {
    io.err(`${printable(messageOf(error), 300)}\nSee speechline check --help.`);
    return EXIT.usage;
  }
  if (settings) return check(settings, io);
  io.out(HELP);
  return EXIT.matches;
}
