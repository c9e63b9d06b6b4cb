import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { createDependencies, createNodes } from '../../nx/plugin.mjs';

const NAMES = ['low', 'middle', 'top', 'extra', 'apart'];
const FILES = {
  'tsconfig.base.json': JSON.stringify({
    compilerOptions: {
      paths: Object.fromEntries(NAMES.map((name) => [`@tenon/${name}`, [`./libs/${name}/src/index.ts`]])),
    },
  }),
  'libs/low/src/index.ts': `// import '@tenon/apart';`,
  'libs/low/src/low.test.ts': `import '../../top/src/test-support/rows';`,
  'libs/middle/src/index.ts': `import type { Low } from '@tenon/low';`,
  'libs/top/src/index.ts': `const load = () => import('@tenon/middle');`,
  'libs/top/src/test-support/rows.ts': `import '../index';`,
  'libs/top/src/top.test.ts': `import '@tenon/extra';`,
  'libs/extra/src/index.ts': '',
  'libs/apart/src/index.ts': '',
  'libs/apart/src/apart.test.ts': 'await builtProduct();',
};

const workspaceRoot = mkdtempSync(join(tmpdir(), 'tenon-nx-'));
afterAll(() => rmSync(workspaceRoot, { recursive: true }));
for (const [file, text] of Object.entries(FILES)) {
  mkdirSync(dirname(join(workspaceRoot, file)), { recursive: true });
  writeFileSync(join(workspaceRoot, file), text);
}

/** The other projects whose files a target reads, by kind of file. */
function inputsOf(name: string, target: string) {
  const manifests = NAMES.map((other) => `libs/${other}/package.json`);
  const [, { projects }] = createNodes[1](manifests, {}, { workspaceRoot })[NAMES.indexOf(name)];
  const inputs = projects[`libs/${name}`].targets[target].inputs.filter((input) => input.projects);
  return Object.fromEntries(inputs.map(({ input, projects }) => [input, projects]));
}

test('sources alone make the project graph', () => {
  const projects = Object.fromEntries(NAMES.map((name) => [name, { root: `libs/${name}` }]));
  const edges = createDependencies({}, { projects, workspaceRoot }).map(
    ({ source, target }) => `${source} > ${target}`,
  );
  expect(edges).toEqual(['middle > low', 'top > middle']);
});

test("a library's tests depend on what they import from above it, and not on the tests there", () => {
  expect(inputsOf('low', 'test')).toEqual({ source: ['middle', 'top', 'testing'], support: ['top'] });
});

test('tests that run the built product depend on all of it, and on the build', () => {
  expect(inputsOf('apart', 'test')).toEqual({ source: ['extra', 'low', 'middle', 'top', 'package', 'testing'] });
});

test.each(['typecheck', 'lint'])('%s depends only on the sources below', (target) => {
  expect(inputsOf('top', target)).toEqual({ source: ['low', 'middle'] });
  expect(inputsOf('low', target)).toEqual({});
});
