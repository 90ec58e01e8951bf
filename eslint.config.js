import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

/** The SDK from the bottom up. Each part may import only those before it. */
const SDK = [
  'base',
  // Bytes and text, with no network.
  ...['documents', 'claims', 'formats', 'roster', 'transcripts', 'badges'],
  // The services.
  ...['worker-api', 'sui', 'seal', 'walrus'],
  // What people do.
  ...['institution', 'office', 'reader', 'student', 'verifier', 'orders', 'requests', 'renewal'],
  ...['archive', 'inbox', 'student-records', 'staff', 'agent', 'administration'],
].map((folder) => `src/${folder}`);

const ENTRIES = ['index.ts', 'common.ts', 'links.ts', 'server.ts'];
const RENDER_ENTRIES = ['index.ts', 'common.ts', 'transcripts.ts'];
const SERVICES = SDK.indexOf('src/worker-api');

/** What each top-level folder may import, of the others. */
const USES = {
  src: [],
  render: ['src'],
  worker: ['render', 'src'],
  web: ['render', 'src'],
  toolchain: [],
  sandbox: ['toolchain'],
  cli: ['render', 'src', 'sandbox', 'toolchain', 'web'],
};
const FOLDERS = [...Object.keys(USES), 'bench', 'examples', 'test'];

const zones = [
  ...Object.entries(USES).map(([target, used]) => ({
    target,
    from: FOLDERS.filter((folder) => folder !== target && !used.includes(folder)),
    message: 'Imports run downward: see docs/design/architecture.md.',
  })),
  { target: 'cli', from: 'web', except: ['build.ts'], message: 'The CLI only builds the pages.' },
  ...Object.entries({ web: ENTRIES, worker: ENTRIES, render: RENDER_ENTRIES }).map(
    ([target, except]) => ({
      target,
      from: 'src',
      except,
      message: `Use the SDK through ${except.join(', ')}.`,
    }),
  ),
  {
    target: ['src/!(office)/**', 'src/*.ts', 'src/office/*.ts', 'src/office/!(pipeline)/**'],
    from: 'src/office/pipeline',
    except: ['index.ts'],
    message: 'A way in uses the whole pipeline, so that it can skip no check.',
  },
  ...SDK.map((target, floor) => ({
    target,
    from: [
      ...SDK.slice(floor + 1),
      ...[...ENTRIES, 'transcripts.ts', 'client.ts'].map((file) => `src/${file}`),
      ...(floor < SERVICES ? ['src/context.ts'] : []),
    ],
    message: 'A part of the SDK uses only those before it in eslint.config.js.',
  })),
];

const SOURCE = '{src,render,cli,worker,web,sandbox,toolchain,examples,bench}/**/*.{ts,tsx}';

export default defineConfig(
  { ignores: ['**/.wrangler', '.cache', 'dist'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ['**/*.js'],
    languageOptions: { globals: { console: 'readonly', process: 'readonly', URL: 'readonly' } },
  },
  {
    files: [SOURCE],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { 'import-x': importX },
    settings: {
      'import-x/resolver-next': [createNodeResolver()],
      'import-x/extensions': ['.ts', '.tsx'],
    },
    rules: {
      'import-x/no-restricted-paths': ['error', { basePath: import.meta.dirname, zones }],
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      // `import { type A }` would stay behind as an import of the module.
      '@typescript-eslint/no-import-type-side-effects': 'error',
    },
  },
  {
    files: ['{src,cli,worker,web}/**/*.{ts,tsx}'],
    ignores: ['src/office/pipeline/tasks.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector:
            'MemberExpression[property.name=/^(issue|replace|amend)$/]:matches([object.name=/^(call|tx)$/], [object.property.name=/^(call|tx)$/])',
          message: 'Only the pipeline attests: see docs/design/architecture.md.',
        },
        {
          selector:
            'ImportDeclaration[source.value="zod"][importKind="value"] > ImportSpecifier[imported.name="z"]',
          message: 'Use `import * as z`, or a page gets all of zod and its languages.',
        },
      ],
    },
  },
);
