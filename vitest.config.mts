import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const inWorkspace = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const { compilerOptions } = JSON.parse(readFileSync(inWorkspace('tsconfig.base.json'), 'utf8')) as {
  compilerOptions: { paths: Record<string, [string]> };
};

export default defineConfig({
  resolve: {
    alias: Object.entries(compilerOptions.paths).map(([name, [path]]) => ({
      find: new RegExp(`^${name}$`),
      replacement: inWorkspace(path),
    })),
  },
  oxc: { decorator: { legacy: true } },
  test: {
    include: ['{apps,libs,tools}/**/*.test.ts'],
    globalSetup: ['tools/testing/src/services/global-setup.ts'],
    // No test may depend on running in UTC.
    env: { TZ: 'Asia/Kathmandu' },
    // Vitest would use one worker on two cores, and these tests spend much of their time waiting for servers.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    testTimeout: 60_000,
    hookTimeout: 120_000,
  },
});
