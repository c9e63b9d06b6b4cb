import { type Command, Option } from 'commander';
import type { Cli } from '../../terminal/cli';
import { migrationFolder } from './migration-folder';

const TEMPLATES = {
  sql: '-- Runs once in each tenant. Name no database or schema here.\n',
  ts: `import type { Database } from 'tenon-orm';

export async function up(db: Database): Promise<void> {
  // await db.schema.addColumn('orders', { name: 'note', type: 'text' });
}

// To let \`tenon migrate down\` undo it, export down(db) too.
`,
  js: `/** @param {import('tenon-orm').Database} db */
export async function up(db) {
  // await db.schema.addColumn('orders', { name: 'note', type: 'text' });
}

// To let \`tenon migrate down\` undo it, export down(db) too.
`,
};

export function fileCommands(parent: Command, cli: Cli): void {
  parent
    .command('create')
    .description('write an empty migration with the next number')
    .argument('<name...>', 'a few words for what it does')
    .addOption(new Option('--type <type>', 'its language').choices(Object.keys(TEMPLATES)).default('sql'))
    .action(async (words: string[], { type }: { type: keyof typeof TEMPLATES }, command: Command) => {
      const { writeMigration } = await import('@tenon/orm');
      const path = await writeMigration(await migrationFolder(cli, command), words.join(' '), type, TEMPLATES[type]);
      cli.output.result({ path }, () => `Created ${path}`);
    });

  parent
    .command('import')
    .description('turn a schema dump into a first migration that fits any tenant')
    .argument('<dump>', 'from pg_dump --schema-only, mysqldump --no-data, or .schema in sqlite3')
    .option('--name <name>', "the migration's name", 'initial')
    .option('--engine <engine>', 'the engine that it is from, if the dump does not show')
    .option('--namespace <name>', 'the schema or database that it is of, if the dump does not say')
    .action(async (dump: string, options: { name: string; engine?: string; namespace?: string }, command: Command) => {
      const { importMigration } = await import('@tenon/orm');
      const { path, notes } = await importMigration(await migrationFolder(cli, command), dump, options);
      const advice = 'For tenants that have these tables already, run `tenon migrate baseline`.';
      cli.output.result({ path, notes }, () => [`Created ${path}`, ...notes, advice].join('\n'));
    });
}
