// Gives Nx each project's targets and dependencies. Nx's own analysis would count the imports of tests, which may
// drive a library through the layers above it, and so find cycles. Here sources alone make the project graph, and
// what tests import goes into the inputs of the `test` target, which decide both caching and `nx affected`.
import { posix } from 'node:path';
import { kindOf, reachedFrom, readImports, rootOf, TESTING } from './imports.mjs';

const BUILD = 'tools/package:source';

/** Nx inputs for the parts that belong to other projects than `root`. nx.json has a named input for each kind. */
function inputsOf(root, parts) {
  const others = [...parts].filter((part) => rootOf(part) !== root).sort();
  const named = ['source', 'support', 'tests'].map((kind) => ({
    input: kind,
    projects: others.filter((part) => kindOf(part) === kind).map((part) => posix.basename(rootOf(part))),
  }));
  return named.filter(({ projects }) => projects.length > 0);
}

function testedParts(root, roots, files) {
  // The global setup of every run is in tools/testing.
  const parts = reachedFrom([`${root}:source`, `${root}:tests`, TESTING], files);
  if (!files.some((file) => file.usesWholeProduct && parts.has(file.part))) return parts;
  const product = roots.filter((other) => !other.startsWith('tools/')).map((other) => `${other}:source`);
  return new Set([...parts, ...product, BUILD]);
}

function targetsOf(root, roots, files) {
  const compiled = reachedFrom([`${root}:source`], files);
  return {
    test: {
      command: `vitest run ${root}/ --passWithNoTests`,
      inputs: ['default', ...inputsOf(root, testedParts(root, roots, files)), 'settings', 'testSettings'],
      cache: true,
      // Vitest already uses every core.
      parallelism: false,
    },
    typecheck: {
      command: `jiti tools/package/src/typecheck.ts ${root}`,
      inputs: ['source', ...inputsOf(root, compiled), 'settings', 'typecheckSettings'],
      cache: true,
    },
    lint: {
      command: `eslint ${root} --max-warnings 0`,
      inputs: ['default', ...inputsOf(root, compiled), 'settings', 'lintSettings'],
      cache: true,
    },
  };
}

export const createNodes = [
  '{apps,libs,tools}/*/package.json',
  (manifests, _options, { workspaceRoot }) => {
    const roots = manifests.map((file) => posix.dirname(file));
    const files = readImports(workspaceRoot, roots);
    // Nx lets nothing import an application, and the `tenon` command runs the other apps. The layer tags hold the order.
    const projectAt = (root) => ({ projectType: 'library', targets: targetsOf(root, roots, files) });
    return roots.map((root) => [`${root}/package.json`, { projects: { [root]: projectAt(root) } }]);
  },
];

export function createDependencies(_options, { projects, workspaceRoot }) {
  const names = new Map(Object.entries(projects).map(([name, { root }]) => [root, name]));
  names.delete('.');
  return readImports(workspaceRoot, [...names.keys()])
    .filter(({ part }) => kindOf(part) === 'source')
    .flatMap(({ file, part, imports }) =>
      imports
        .filter((other) => rootOf(other) !== rootOf(part))
        .map((other) => ({
          type: 'static',
          source: names.get(rootOf(part)),
          target: names.get(rootOf(other)),
          sourceFile: file,
        })),
    );
}
