import { constantDefault, INTEGER_TYPES, NUMERAL } from '../../schema/constant-default';
import { present } from '../../schema/descriptions';
import type { Column, ColumnDefault, ValueType } from '../../schema/schema-model';
import { withoutOuterParentheses } from '../../text/tokens';
import { POSTGRES_LEXICON } from '../syntax/postgres-lexicon';
import { postgresValueType } from '../syntax/postgres-types';
import type { ColumnRow, TypeRow } from './postgres-rows';

type Types = ReadonlyMap<string, TypeRow>;

const CAST_LITERAL = /^(?:'((?:[^']|'')*)'|(NULL))(?:::(?:"(?:[^"]|"")+"|[\w .]|\([\d,]+\)|\[\])+)?$/;
const NEXT_VALUE = /^nextval\('(?:[^']|'')+'::regclass\)$/;
const NEXT_VALUE_IN_OWN_SCHEMA = /^nextval\('(?:"(?:[^"]|"")+"|[^".]+)'::regclass\)$/;

export const bare = (expression: string): string => withoutOuterParentheses(expression, POSTGRES_LEXICON);

export function postgresColumn(row: ColumnRow, types: Types): Column {
  const valueType = resolveType(row.typeId, row.nativeType, types);
  const domains = domainsOf(row.typeId, types);
  const nullable = !row.notNull && !domains.some((domain) => domain.notNull);
  const expression = row.generated ? null : (row.expression ?? domains[0]?.expression ?? null);
  // A serial's sequence is not described: its name is generated, and a copy of the table needs its own sequence.
  const serial =
    !nullable &&
    INTEGER_TYPES.includes(valueType.type) &&
    !valueType.domain &&
    NEXT_VALUE_IN_OWN_SCHEMA.test(expression ?? '');
  return {
    name: row.name,
    ...valueType,
    nativeType: row.nativeType,
    size: valueType.size ?? null,
    scale: valueType.scale ?? null,
    nullable,
    default: expression === null || serial ? null : defaultOf(expression, valueType),
    primary: false,
    autoIncrement: row.identity !== '' || NEXT_VALUE.test(expression ?? ''),
    ...present({
      identity: row.identity === '' ? null : row.identity === 'a' ? 'always' : 'byDefault',
      sequence: row.sequence,
      generated: row.generated !== '' && { expression: bare(row.expression ?? ''), stored: row.generated === 's' },
      collation: row.collation,
      comment: row.comment,
    }),
    engine: 'postgres',
  };
}

function resolveType(id: string, nativeType: string, types: Types): ValueType {
  const row = types.get(id);
  const spelt = postgresValueType(nativeType);
  if (row?.kind === 'e') return { type: 'enum', nativeType, size: null, scale: null, values: row.members ?? [] };
  if (row?.kind === 'd') {
    const domains = domainsOf(id, types);
    const { innerId, baseType } = domains.at(-1)!;
    const checks = domains.flatMap((domain) => domain.checks ?? []).map(bare);
    return { ...resolveType(innerId, baseType, types), nativeType, domain: { baseType, checks: checks.sort() } };
  }
  return row && spelt.element ? { ...spelt, element: resolveType(row.innerId, nativeType.slice(0, -2), types) } : spelt;
}

/** The domain and those that it is built on, outermost first. */
function domainsOf(id: string, types: Types): TypeRow[] {
  const row = types.get(id);
  return row?.kind === 'd' ? [row, ...domainsOf(row.innerId, types)] : [];
}

function defaultOf(expression: string, type: ValueType): ColumnDefault {
  if (NUMERAL.test(expression) || /^(?:true|false)$/.test(expression)) return constantDefault(expression, type);
  const [, text, isNull] = CAST_LITERAL.exec(expression) ?? [];
  if (isNull) return null;
  if (text === undefined || type.type === 'binary') return { expression: bare(expression) };
  return constantDefault(text.replaceAll("''", "'"), type);
}
