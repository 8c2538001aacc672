import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** What each folder of lib/ may import besides itself. */
const layers = {
  protocol: [],
  catalogue: ['protocol'],
  client: ['catalogue', 'protocol'],
  watch: ['client', 'catalogue', 'protocol'],
  discovery: ['client', 'catalogue', 'protocol'],
  simulator: ['catalogue', 'protocol'],
  cli: ['simulator', 'discovery', 'client', 'catalogue', 'protocol'],
};

const layerRules = Object.entries(layers).map(([layer, allowed]) => {
  const forbidden = Object.keys(layers).filter((other) => other !== layer && !allowed.includes(other));
  const regex = `^node-red|\\.\\./(${[...forbidden, 'nodes'].join('|')})(/|$)`;
  return {
    files: [`lib/${layer}/**/*.ts`],
    rules: {
      'no-restricted-imports': ['error', { patterns: [{ regex, message: 'See docs/architecture.md.' }] }],
    },
  };
});

export default defineConfig(
  { ignores: ['dist', 'resources', 'coverage', '.demo'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error', 'prefer-const': 'error' } },
  {
    files: ['**/*.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
    },
  },
  { files: ['test/**/*.js'], languageOptions: { sourceType: 'commonjs', globals: globals.mocha } },
  layerRules,
);
