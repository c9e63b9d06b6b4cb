import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix } from 'node:path';
import { Extractor, ExtractorConfig, ExtractorLogLevel } from '@microsoft/api-extractor';

const FOLDER = 'api';

interface Manifest {
  readonly name: string;
  readonly exports: Record<string, string | { types: string }>;
}

/** The signatures of what a declaration file exports, and of every type that they mention. */
function extract(root: string, declarations: string, scratch: string): string {
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(root, 'package.json'),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: declarations,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          compilerOptions: { strict: true, target: 'es2023', module: 'node20', types: ['node'], skipLibCheck: true },
          files: [declarations],
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: 'report',
        reportFolder: scratch,
        reportTempFolder: scratch,
        includeForgottenExports: true,
      },
      messages: {
        compilerMessageReporting: { default: { logLevel: ExtractorLogLevel.Error } },
        extractorMessageReporting: { default: { logLevel: ExtractorLogLevel.None } },
        tsdocMessageReporting: { default: { logLevel: ExtractorLogLevel.None } },
      },
    },
  });
  const errors: string[] = [];
  Extractor.invoke(config, {
    localBuild: true,
    messageCallback(message) {
      if (message.logLevel === ExtractorLogLevel.Error) errors.push(message.formatMessageWithLocation(root));
      message.handled = true;
    },
  });
  if (errors.length > 0) throw new Error(errors.join('\n'));
  // Its remarks on what has a doc comment would put changes that are none of the API's into the report.
  return readFileSync(join(scratch, 'report.api.md'), 'utf8')
    .replace(/^[^]*?```ts\n+/, '')
    .replace(/^ *\/\/ (@public|\(undocumented\)|\(No @packageDocumentation).*\n/gm, '')
    .replace(/\/\/ \(undocumented\)\s*/g, '')
    .replace(/\s*```\s*$/, '');
}

/** Compares the report of each built entry point with the one in api/, and returns the files that differ. */
export function reportApi(root: string, mode: 'check' | 'write'): string[] {
  const { name, exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')) as Manifest;
  const scratch = mkdtempSync(join(tmpdir(), 'tenon-api-'));
  const changed: string[] = [];
  try {
    for (const [subpath, entry] of Object.entries(exports)) {
      if (typeof entry === 'string') continue;
      const specifier = posix.join(name, subpath);
      const file = `${FOLDER}/${specifier.replace('/', '-')}.md`;
      const report = [
        `# ${specifier}`,
        'Written by `npm run api:report`. A declaration without `export` cannot be imported, but an exported one mentions it.',
        `\`\`\`ts\n${extract(root, join(root, entry.types), scratch)}\n\`\`\`\n`,
      ].join('\n\n');
      if (existsSync(join(root, file)) && readFileSync(join(root, file), 'utf8').replaceAll('\r\n', '\n') === report)
        continue;
      changed.push(file);
      if (mode === 'check') continue;
      mkdirSync(join(root, FOLDER), { recursive: true });
      writeFileSync(join(root, file), report);
    }
    return changed;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
