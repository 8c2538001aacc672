import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import noImportCircle from './scripts/no-import-circle.mjs';

/** What each folder of lib/ may import besides itself. */
const layers = {
  protocol: [],
  catalogue: ['protocol'],
  client: ['catalogue', 'protocol'],
  watch: ['client', 'catalogue', 'protocol'],
  discovery: ['client', 'catalogue', 'protocol'],
  text: ['protocol'],
  site: ['text', 'watch', 'discovery', 'client', 'catalogue', 'protocol'],
  backup: ['site', 'text', 'client', 'catalogue', 'protocol'],
  bridges: ['backup', 'site', 'text', 'watch', 'client', 'catalogue', 'protocol'],
  simulator: ['catalogue', 'protocol'],
  cli: ['simulator', 'watch', 'discovery', 'client', 'catalogue', 'protocol'],
};

/** Other folders use these through their entry file alone. */
const insideOf = (layers) => ({
  regex: `(\\.\\.|lib)/(${layers.join('|')})/`,
  message: 'Import its entry file. See docs/architecture.md.',
});
const SEALED = ['client', 'site'];
const restricted = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns }] });

const layerRules = Object.entries(layers).map(([layer, allowed]) => {
  const forbidden = Object.keys(layers).filter((other) => other !== layer && !allowed.includes(other));
  const regex = `^node-red|\\.\\./(${[...forbidden, 'nodes'].join('|')})(/|$)`;
  return {
    files: [`lib/${layer}/**/*.{ts,tsx}`],
    rules: restricted({ regex, message: 'See docs/architecture.md.' }, insideOf(SEALED)),
  };
});

export default defineConfig(
  { ignores: ['dist', 'resources', 'coverage', '.demo'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error', 'prefer-const': 'error' } },
  {
    files: ['**/*.{ts,tsx}'],
    plugins: { local: { rules: { 'no-import-circle': noImportCircle } } },
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      'local/no-import-circle': 'error',
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
    },
  },
  { files: ['test/**/*.js'], languageOptions: { sourceType: 'commonjs', globals: globals.mocha } },
  layerRules,
  { files: ['nodes/**/*.ts'], rules: restricted(insideOf(SEALED)) },
  {
    files: ['nodes/*/editor/**/*.ts'],
    rules: restricted({ ...insideOf(SEALED), regex: 'lib/(client/|site/(?!browser$))' }),
  },
);
