import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

/** A folder of `src` may import only the folders after it. */
const LAYERS = [
  'extension',
  'library',
  'worker',
  'cli',
  'analyses',
  'estimators',
  'games',
  'causal',
  'learn',
  'models',
  'data',
  'math',
  'protocol',
];

const folders = (names) => `^(\\.\\./)+(src/)?(${names.join('|')})/`;
const forbid = (files, patterns) => ({ files, rules: { 'no-restricted-imports': ['error', { patterns }] } });
const editorApi = { regex: '^vscode$', message: 'Only src/extension talks to the editor.' };

const layerRules = LAYERS.slice(1).map((layer, above) =>
  forbid(
    [`src/${layer}/**`],
    [editorApi, { regex: folders(LAYERS.slice(0, above + 1)), message: 'Imports point down the layers.' }],
  ),
);

export default defineConfig(
  { ignores: ['dist', 'out', '.vscode-test', '**/.venv*'] },
  js.configs.recommended,
  ts.configs.recommended,
  { files: ['**/*.mjs'], languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.ts', 'webview/**/*.{ts,tsx}', 'bench/**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  ...layerRules,
  forbid(
    ['src/extension/**'],
    [
      {
        regex: `${folders(LAYERS.slice(1, -1))}(?!text/)`,
        message: 'The extension host edits the text of graphs, and leaves all computing to the worker.',
      },
    ],
  ),
  forbid(
    ['webview/**'],
    [editorApi, { regex: folders(LAYERS.slice(0, -1)), message: 'Webviews import the protocol only.' }],
  ),
);
