import { SchemaRules } from '../base/schema-rules';
import type { Index, Reference } from '../schema/schema-model';
import type { Lexicon } from '../text/lexicon';
import { MYSQL_CATALOG_LEXICON } from './syntax/mysql-lexicon';

/** MySQL has several sizes of one portable type. */
const CAPACITIES: readonly (readonly [RegExp, number])[] = [
  [/^tiny(?:text|blob)/, 2 ** 8],
  [/^(?:text|blob)/, 2 ** 16],
  [/^medium(?:text|blob)/, 2 ** 24],
];

export class MysqlSchemaRules extends SchemaRules {
  readonly lexicon: Lexicon = MYSQL_CATALOG_LEXICON;
  override readonly foreignKeysBlockChanges: boolean = true;
  override readonly foreignKeysNeedIndex: boolean = true;

  readonly otherObjectsQuery: string = `
    SELECT 'routine' AS kind, routine_name AS name, NULL AS owner, MD5(routine_definition) AS body
    FROM information_schema.routines WHERE routine_schema = COALESCE(?, DATABASE())
    UNION ALL SELECT 'trigger', trigger_name, event_object_table, MD5(CONCAT(action_timing, event_manipulation, action_statement))
    FROM information_schema.triggers WHERE event_object_schema = COALESCE(?, DATABASE())
    UNION ALL SELECT 'event', event_name, NULL, MD5(event_definition)
    FROM information_schema.events WHERE event_schema = COALESCE(?, DATABASE())`;

  // InnoDB treats RESTRICT and NO ACTION alike, and which one it reports depends on how the key was added.
  override canonicalAction(action: Reference['onDelete']): Reference['onDelete'] {
    return action === 'RESTRICT' ? 'NO ACTION' : action;
  }

  // MySQL names an index after its first column.
  override isDefaultIndexName(name: string, columns: Index['columns']): boolean {
    return [name, name.replace(/_\d+$/, '')].includes(columns[0]!);
  }

  override capacityOf(nativeType: string): number | undefined {
    return CAPACITIES.find(([pattern]) => pattern.test(nativeType))?.[1];
  }

  override lossyCharsetChange(
    from: string | undefined,
    to: string | undefined,
  ): [from: string, to: string] | undefined {
    const [before, after] = [from, to].map((collation) => collation?.split('_')[0]);
    return before && after && before !== after && after !== 'utf8mb4' ? [before, after] : undefined;
  }
}
