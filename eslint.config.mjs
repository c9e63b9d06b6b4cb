import { existsSync } from 'node:fs';
import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { defineConfig, globalIgnores } from 'eslint/config';
import reactHooks from 'eslint-plugin-react-hooks';
import ts from 'typescript-eslint';

/** From the bottom up: each may import only those before it. A project's `layer:` tag is in its package.json. */
const LIBRARIES = [
  'errors',
  'scope',
  'redis',
  'dialect',
  'schema-diff',
  'db-adapter',
  'transaction-manager',
  'database',
  'metadata-cache',
  'tenancy',
  'profiler',
  'model-mapping',
  'model-core',
  'query-builder',
  'query-language',
  'repository',
  'codegen',
  'migrations',
  'orm',
  'jobs',
  'nestjs',
  'public-api',
];

const MAY_IMPORT = {
  ...Object.fromEntries(LIBRARIES.map((library, row) => [library, LIBRARIES.slice(0, row)])),
  'public-api': [...LIBRARIES, 'admin'],
  admin: LIBRARIES.filter((library) => library !== 'public-api'),
  'admin-ui': ['admin'],
  worker: LIBRARIES,
  'example-shop': ['public-api'],
  cli: [...LIBRARIES, 'admin', 'worker', 'example-shop'],
  testing: LIBRARIES,
  package: [],
  bench: ['public-api', 'testing'],
  torture: ['public-api', 'testing'],
};

const TESTS = ['**/*.test.{ts,tsx}', '**/*.test-d.ts', '**/test-support/**'];

/** Their types are there once `npm run bench` has installed them. */
const MISSING_PEERS = existsSync(`${import.meta.dirname}/tools/bench/peers/node_modules`) ? [] : ['tools/bench/peers/'];

export default defineConfig(
  globalIgnores(['**/dist/', '.nx/', '.tmp/', 'coverage/', 'tools/package/fixtures/', ...MISSING_PEERS]),
  js.configs.recommended,
  {
    files: ['**/*.{ts,tsx,mts,cts}'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    plugins: { '@nx': nx },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      '@typescript-eslint/consistent-type-imports': ['error', { disallowTypeAnnotations: false }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
      // `async` without `await` is how a method turns what it throws into a rejection.
      '@typescript-eslint/require-await': 'off',
      // Passing on what was caught is not the same as making up a reason that is no Error.
      '@typescript-eslint/prefer-promise-reject-errors': ['error', { allowThrowingUnknown: true }],
      '@nx/enforce-module-boundaries': [
        'error',
        {
          // A library may be imported for its types in one file and loaded on first use in another.
          checkDynamicDependenciesExceptions: ['.*'],
          depConstraints: Object.entries(MAY_IMPORT).map(([layer, below]) => ({
            sourceTag: `layer:${layer}`,
            onlyDependOnLibsWithTags: below.map((name) => `layer:${name}`),
          })),
        },
      ],
    },
  },
  {
    files: ['apps/admin-ui/src/**/*.{ts,tsx}'],
    extends: [reactHooks.configs.flat.recommended],
    rules: {
      // This one is about the React Compiler, which the build does not use.
      'react-hooks/incompatible-library': 'off',
      'no-restricted-syntax': [
        'error',
        {
          selector:
            ':matches(JSXIdentifier, Identifier)[name=/^(dangerouslySetInner|inner|outer|insertAdjacent)HTML$/]',
          message: "Names and SQL are users' text. Render them as children, never as HTML.",
        },
      ],
    },
  },
  {
    files: [...TESTS, '**/*.config.mts'],
    extends: [ts.configs.disableTypeChecked],
    rules: {
      '@typescript-eslint/explicit-function-return-type': 'off',
      '@nx/enforce-module-boundaries': 'off',
    },
  },
);
