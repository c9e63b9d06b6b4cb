import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { run } from '../run';
import { CHECKOUT, FIXTURES } from '../workspace';

const SQLITE = join(CHECKOUT, 'node_modules/better-sqlite3');

const versionOf = (folder: string): string =>
  (JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as { version: string }).version;

/** Installs the working tree into new projects, as users would. Each method resolves to the project's folder. */
export class Installer {
  private constructor(private readonly scratch: string) {}

  /** Offers the checkout's better-sqlite3 binary to its own install script, which would compile one for minutes. */
  static async create(scratch: string): Promise<Installer> {
    const { versions, platform, arch } = process;
    const name = `better-sqlite3-v${versionOf(SQLITE)}-node-v${versions.modules}-${platform}-${arch}.tar.gz`;
    await run('tar', ['-czf', join(scratch, name), 'build/Release/better_sqlite3.node'], { cwd: SQLITE });
    return new Installer(scratch);
  }

  /** Into a project that has no NestJS, where the peers bring the newest. */
  async fromTarball(expectedNest: number): Promise<string> {
    const printed = await run('npm', ['pack', '--silent', '--pack-destination', this.scratch], { cwd: CHECKOUT });
    const tarball = join(this.scratch, printed.trim().split('\n').at(-1)!);
    return this.install('from-tarball', { 'tenon-orm': `file:${tarball}` }, expectedNest);
  }

  /** Into a project that already has its NestJS. */
  async fromGit(nest: number): Promise<string> {
    const own = ['common', 'core', 'platform-express'].map((name) => [`@nestjs/${name}`, `^${nest}`] as const);
    const url = `git+${pathToFileURL(await this.commitWorkingTree()).href}`;
    return this.install('from-git', { ...Object.fromEntries(own), 'tenon-orm': url }, nest);
  }

  private async commitWorkingTree(): Promise<string> {
    const cwd = join(this.scratch, 'repository');
    const listed = await run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
      cwd: CHECKOUT,
    });
    for (const file of listed.split('\0')) {
      if (file && existsSync(join(CHECKOUT, file))) cpSync(join(CHECKOUT, file), join(cwd, file));
    }
    const settings = ['user.name=Check', 'user.email=check@localhost', 'commit.gpgsign=false'];
    for (const args of [['init'], ['add', '.'], ['commit', '-m', 'The working tree']]) {
      await run('git', [...settings.flatMap((setting) => ['-c', setting]), ...args], { cwd });
    }
    return cwd;
  }

  private async install(name: string, dependencies: Record<string, string>, nest: number): Promise<string> {
    const cwd = join(this.scratch, name);
    mkdirSync(cwd);
    const manifest = {
      private: true,
      dependencies,
      devDependencies: { '@types/node': '^20' },
      overrides: { 'better-sqlite3': versionOf(SQLITE) },
    };
    writeFileSync(join(cwd, 'package.json'), JSON.stringify(manifest));
    cpSync(join(FIXTURES, 'app'), cwd, { recursive: true });
    await run('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund'], {
      cwd,
      env: { npm_config_better_sqlite3_local_prebuilds: this.scratch },
    });

    const installed = versionOf(join(cwd, 'node_modules/@nestjs/core'));
    if (!installed.startsWith(`${nest}.`)) throw new Error(`Expected NestJS ${nest}, and ${installed} was installed.`);
    if (existsSync(join(cwd, 'node_modules/tenon-orm/node_modules/@nestjs'))) throw new Error('NestJS is there twice.');
    return cwd;
  }
}
