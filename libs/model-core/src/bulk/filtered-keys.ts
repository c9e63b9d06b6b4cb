import { bare, type Expression, type Parameter } from '@tenon/dialect';
import type { Field, Mapping } from '@tenon/model-mapping';
import { constantOf } from '../writing/constants';

/** The most combinations of a composite key that are worth listing. */
const MAX_COMBINATIONS = 10_000;

/** The only primary keys that rows which meet `where` can have; `undefined` if it does not hold the key to a list. */
export function filteredKeys({ key, table }: Mapping, where: Expression | undefined): Parameter[][] | undefined {
  if (!where || key.length === 0) return undefined;
  let keys: Parameter[][] = [[]];
  for (const field of key) {
    const values = allowedValues(where, table.name, field);
    if (!values || (keys.length > 1 && keys.length * values.length > MAX_COMBINATIONS)) return undefined;
    keys = keys.flatMap((start) => [...new Set(values)].map((value) => [...start, value]));
  }
  return keys;
}

function allowedValues(condition: Expression, table: string, field: Field): readonly Parameter[] | undefined {
  const isColumn = (operand: Expression): boolean => {
    const node = bare(operand);
    return node.kind === 'column' && node.table === table && node.name === field.column.name;
  };
  const node = bare(condition);
  switch (node.kind) {
    case 'logical': {
      const lists = node.operands.map((operand) => allowedValues(operand, table, field));
      if (node.operator === 'AND') return lists.find((list) => list !== undefined);
      return lists.every((list) => list !== undefined) ? lists.flatMap((list) => list) : undefined;
    }
    case 'binary':
      if (node.operator !== '=') return undefined;
      return isColumn(node.left)
        ? boundValues([node.right])
        : isColumn(node.right)
          ? boundValues([node.left])
          : undefined;
    case 'in':
      return isColumn(node.operand) && !('kind' in node.among) ? boundValues(node.among) : undefined;
    case 'inPacked': {
      const [list] = (isColumn(node.operand) && boundValues([node.list])) || [];
      if (Array.isArray(list)) return list as Parameter[];
      // An engine without arrays takes the list as JSON, which keeps the spelling of integers and text.
      const isPlain = typeof list === 'string' && field.type.survivesJson;
      return isPlain ? (JSON.parse(list) as Parameter[]) : undefined;
    }
    default:
      return undefined;
  }
}

function boundValues(nodes: readonly Expression[]): Parameter[] | undefined {
  const values = nodes.map(constantOf);
  return values.every((value) => value !== undefined) ? values : undefined;
}

/** SQL text that calls a function, reads a variable or picks some rows of many. */
const MAY_VARY = /\w\s*\(|@|\b(?:LIMIT|FETCH|CURRENT_\w+)\b/i;

/** Whether a condition finds the same rows each time that it is run on the same data. */
export function isRepeatable(condition: Expression | undefined): boolean {
  const parts = new Set<object>(condition ? [condition] : []);
  for (const part of parts) {
    const node = part as Expression;
    if (node.kind === 'value') continue;
    if (node.kind === 'call' || ('limit' in part && part.limit) || ('lock' in part && part.lock)) return false;
    if (node.kind === 'raw' && node.parts.some((text) => typeof text === 'string' && MAY_VARY.test(text))) return false;
    for (const inner of Object.values(part) as unknown[]) if (typeof inner === 'object' && inner) parts.add(inner);
  }
  return true;
}
