// The editor imports this file too, so it must import nothing that needs Node.js.

/** The most urgent comes first. */
export const PROBLEM_KINDS = [
  'not-muted',
  'left-muted',
  'offline',
  'device-fault',
  'battery-low',
  'not-charging',
  'not-returned',
  'bay-fault',
  'unstable',
  'battery-worn',
  'setup',
  'memory',
] as const;
export type ProblemKind = (typeof PROBLEM_KINDS)[number];
