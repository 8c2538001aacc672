// Paths are from the root of the project, where `npm run mutation` starts Stryker.
const CLIENT_RULES = [
  'backlog.ts',
  'directory.ts',
  'stall-detector.ts',
  'write-guards.ts',
  'connection/{command-checker,device-at-address,identity}.ts',
  'operations/relative.ts',
  'requests/{batch,job-queue,matcher,next-try,reply,request-limits}.ts',
  'values/{cached-value,recent-writes,stale-values,subscription,value-store}.ts',
];
const SITE_RULES = [
  'commands/{mute-commands,mute-requests,unmute-rules}.ts',
  'config/{scope,site-config}.ts',
  'devices/registry.ts',
  'model/rooms.ts',
  'mute/!(report).ts',
  '{problems,transmitters}/*.ts',
];

export default {
  mutate: [
    ...CLIENT_RULES.map((file) => `lib/client/${file}`),
    ...SITE_RULES.map((file) => `lib/site/${file}`),
    'lib/bridges/{alerts,inventory}/*.ts',
  ],
  thresholds: { high: 95, low: 85, break: 85 },

  testRunner: 'mocha',
  mochaOptions: {
    spec: [
      'test/lib/client/*.test.js',
      'test/lib/site/{config,devices,mute,problems,transmitters}/*.test.js',
      'test/lib/bridges/{alerts,inventory}/*.test.js',
    ],
    'no-config': true,
    'no-package': true,
  },
  // A mutant in a constant needs a new process, which starts sooner if nothing is left to compile.
  buildCommand: 'esbuild lib/**/*.ts --outdir=lib --format=cjs --target=node20 --log-level=error',
  concurrency: 2,

  ignorePatterns: ['/*', '!/lib', '!/test', '/test/fixtures'],
  symlinkNodeModules: false,
  tempDirName: 'coverage/mutation/sandbox',
  cleanTempDir: 'always',
  incrementalFile: 'coverage/mutation/incremental.json',
  reporters: ['progress', 'clear-text', 'html'],
  clearTextReporter: { reportMutants: false, reportTests: false },
  htmlReporter: { fileName: 'coverage/mutation/index.html' },
};
