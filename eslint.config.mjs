import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** Imports point one way along the flow: errors, declare, link, plan, run. */
const layers = ['errors', 'declare', 'link', 'plan', 'run'];
const forbid = (files, folders, message) => ({
  files,
  rules: {
    'no-restricted-imports': [
      'error',
      { patterns: [{ regex: `\\.\\./(${folders.join('|')})/`, message }] },
    ],
  },
});

export default defineConfig(
  globalIgnores(['dist', 'build', 'coverage', '**/node_modules']),
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      curly: ['error', 'multi-line'],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['src/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] },
  },
  forbid(['src/**/*.ts'], layers, "Use the public core: import from 'unthread'."),
  ...layers.map((layer, index) =>
    forbid([`src/${layer}/**`], [...layers.slice(index + 1), 'settings'], 'Imports point one way.'),
  ),
  {
    files: ['tests/**', 'examples/**/*.test.ts'],
    languageOptions: { globals: globals.jest },
    rules: { '@typescript-eslint/no-explicit-any': 'off' },
  },
  { files: ['**/*.cjs', 'tests/**'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
);
