import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Installer } from './check/installer';
import { USES } from './check/uses';
import { script } from './run';

script(async () => {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'tenon-package-')));
  try {
    const installer = await Installer.create(scratch);
    const projects = [
      { label: 'npm pack, NestJS 12', install: () => installer.fromTarball(12) },
      { label: 'git URL, NestJS 11', install: () => installer.fromGit(11) },
    ];
    for (const { label, install } of projects) {
      const project = await install();
      console.log(`${label}: installs`);
      for (const [promise, use] of Object.entries(USES)) {
        try {
          await use(project);
          console.log(`${label}: ${promise}`);
        } catch (error) {
          console.error(`${label}: FAILED: ${promise}\n${(error as Error).message}`);
          process.exitCode = 1;
        }
      }
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
});
