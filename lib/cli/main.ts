#!/usr/bin/env node
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf, printable, quote } from '../protocol/errors';
import { runCheck } from './check';
import { runSimulate } from './simulate';
import { Terminal } from './terminal';

const HELP = `Usage: speechline <command> [options]

Commands:
  simulate <model>       Run simulated SpeechLine devices
  check <host>...        Compare real devices with the catalogue; with --guided, try the mute too

Options:
  -h, --help             Show this help, or a command's
  -v, --version          Show the version`;

const USAGE_ERROR = 2;

const io = new Terminal();

function version(): string {
  // The built file lies one folder deeper than its source.
  const besideSource = join(__dirname, '../../package.json');
  const path = existsSync(besideSource) ? besideSource : join(__dirname, '../../../package.json');
  return (JSON.parse(readFileSync(path, 'utf8')) as { version: string }).version;
}

function untilInterrupted(): Promise<unknown> {
  return new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
}

async function run([command, ...args]: string[]): Promise<number> {
  switch (command) {
    case 'simulate':
      return runSimulate(args, io, untilInterrupted());
    case 'check':
      return runCheck(args, io);
    case 'help':
      return run(args[0] === 'help' ? ['--help'] : [...args.slice(0, 1), '--help']);
    case '--help':
    case '-h':
      io.out(HELP);
      return 0;
    case '--version':
    case '-v':
      io.out(version());
      return 0;
    default:
      io.err(command === undefined ? HELP : `Unknown command ${quote(command)}.\nSee speechline --help.`);
      return USAGE_ERROR;
  }
}

run(process.argv.slice(2))
  .finally(() => io.close())
  .then(
    (code) => {
      process.exitCode = code;
    },
    (error: unknown) => {
      io.err(printable(messageOf(error), 300));
      process.exitCode = 1;
    },
  );
