import { isDeepStrictEqual } from 'node:util';
import { bare, type BinaryOperator, expr, type Expression, Fragment } from '@tenon/dialect';
import { invalidQuery } from '@tenon/errors';
import {
  checkLikePattern,
  type ComparisonOperator,
  comparisonSql,
  filterOf,
  fragmentOf,
  inList,
  inSql,
} from '@tenon/model-core';
import { testTerm } from '../tree/operator-terms';
import type { ModelQuery, Term, TermOf } from '../tree/tree';
import { arithmetic, cast } from './arithmetic';
import { resolveCall } from './calls';
import type { Names } from './names';
import { resolveQuery, type ResolvedQuery } from './queries';
import { areJson, asText, commonTyping, condition, isText, TEXT, type Typed, type Typing, typingOf } from './typed';
import { bind, bindUntyped, isConstant, valueOf } from './values';

const COMPARISONS = new Set<BinaryOperator>(['=', '<>', '<', '<=', '>', '>=']);
const isComparison = (operator: BinaryOperator): operator is ComparisonOperator => COMPARISONS.has(operator);

/** @param expected The type that its position calls for. A constant is cast to it. */
export function resolveTerm(names: Names, term: Term, expected?: Typing): Typed {
  return names.resolution.within(term, () => {
    const { outputs, groups } = names.visible ?? {};
    const typed = outputs?.find((output) => output.term === term) ?? resolve(names, term, expected);
    const isGrouped = groups?.some((group) => group.kind !== 'column' && isDeepStrictEqual(group, bare(typed.node)));
    return isGrouped ? { ...typed, node: expr.function('grouped', typed.node) } : typed;
  });
}

export const nodeOf = (names: Names, term: Term): Expression => resolveTerm(names, term).node;

/** Resolves terms that need a common type, such as the sides of a comparison. Constants take the type of the others. */
export function resolveTogether(names: Names, terms: readonly Term[], expected?: Typing): Typed[] {
  const { resolution } = names;
  let others = terms.map((term) => (isConstant(term) ? undefined : resolveTerm(names, term, expected)));
  const known = (): Typed[] => others.filter((typed) => typed !== undefined);
  const members = known().find(({ type }) => type?.type === 'enum')?.type!.values;
  const isNonMember = (term: Term): boolean =>
    isConstant(term) &&
    ![null, ...members!].includes(resolution.within(term, () => valueOf(resolution, term)) as string);
  // PostgreSQL compares an enum with its own members, and with no other text.
  if (members && (known().some(isText) || terms.some(isNonMember)))
    others = others.map((typed) => typed && asText(typed));
  const beside = known().length > 0 ? commonTyping(known()) : expected;
  return terms.map((term, at) => {
    if (!isConstant(term)) return others[at]!;
    return resolution.within(term, () =>
      beside && !beside.type ? bindUntyped(resolution, term) : bind(resolution, term, beside),
    );
  });
}

function resolve(names: Names, term: Term, expected: Typing | undefined): Typed {
  const { resolution } = names;
  if (isConstant(term)) return bind(resolution, term, expected);
  switch (term.kind) {
    case 'name':
      return names.lookUp(term);
    case 'binary':
      return binary(names, term);
    case 'logical':
      return condition(
        expr[term.operator === 'AND' ? 'and' : 'or'](term.operands.map((operand) => nodeOf(names, operand))),
      );
    case 'not':
      return condition(
        term.operand.kind === 'isNull'
          ? expr.isNull(nodeOf(names, term.operand.operand), true)
          : expr.not(nodeOf(names, term.operand)),
      );
    case 'isNull':
      return condition(expr.isNull(nodeOf(names, term.operand)));
    case 'between': {
      const [operand, low, high] = resolveTogether(names, [term.operand, term.low, term.high]);
      return condition({ kind: 'between', operand: operand!.node, low: low!.node, high: high!.node });
    }
    case 'like':
      return like(names, term);
    case 'in':
      return membership(names, term);
    case 'custom': {
      const [operand, ...values] = resolveTogether(names, [term.operand, ...term.values]).map(({ node }) =>
        expr.enclosed(node),
      );
      return condition(expr.enclosed(term.write(operand!, values, resolution.dialect)));
    }
    case 'exists':
      return condition({ kind: 'exists', query: resolveQuery(names, term.query).node });
    case 'subquery': {
      const { node, outputs } = oneColumn(names, term.query, expected);
      return { node: { kind: 'subquery', query: node }, ...typingOf(outputs[0]!) };
    }
    case 'cast':
      return cast(resolveTerm(names, term.operand), term.to);
    case 'call':
      return resolveCall(names, term, expected);
    case 'case':
      return choice(names, term, expected);
    case 'filter':
      return filter(names, term);
    case 'sql':
      return { node: { kind: 'raw', parts: term.parts.map((part) => sqlPart(names, part)) } };
  }
}

function sqlPart(names: Names, part: Fragment | Term): Expression {
  return part instanceof Fragment ? fragmentOf(names.resolution, part) : expr.enclosed(nodeOf(names, part));
}

function binary(names: Names, { operator, left, right }: TermOf<'binary'>): Typed {
  if (operator === '||') return resolveCall(names, { kind: 'call', name: 'CONCAT', args: [left, right] });
  const [one, other] = resolveTogether(names, [left, right]) as [Typed, Typed];
  if (!isComparison(operator)) return arithmetic(names.resolution.dialect, operator, [one, other]);
  const isJson = areJson([one, other]);
  if (isJson && operator !== '=' && operator !== '<>' && isConstant(right)) throw invalidQuery('JSON has no order.');
  return condition(comparisonSql(one.node, operator, other.node, isJson));
}

function like(names: Names, term: TermOf<'like'>): Typed {
  const operand = resolveTerm(names, term.operand);
  const pattern = resolveTerm(names, term.pattern, { type: TEXT }).node;
  const text = isConstant(term.pattern) && valueOf(names.resolution, term.pattern);
  if (typeof text === 'string') checkLikePattern(text);
  return condition({ kind: 'like', operand: operand.node, pattern, ofText: isText(operand) });
}

function oneColumn(names: Names, query: ModelQuery, expected: Typing | undefined): ResolvedQuery {
  const resolved = resolveQuery(names, query, { expected: expected && [expected] });
  if (resolved.outputs.length === 1) return resolved;
  throw invalidQuery(`This subquery must select one value, and it selects ${resolved.outputs.length}.`);
}

function membership(names: Names, { operand, candidates: list }: TermOf<'in'>): Typed {
  const { resolution } = names;
  if ('kind' in list) {
    const subject = resolveTerm(names, operand);
    const { node, outputs } = oneColumn(names, list, subject);
    return condition(inSql(subject.node, node, areJson([subject, ...outputs])));
  }
  const [only] = list;
  const array = list.length === 1 && isConstant(only!) && resolution.within(only, () => valueOf(resolution, only));
  if (Array.isArray(array) && operand.kind === 'name' && array.every((value) => value != null)) {
    const { origin } = names.lookUp(operand);
    if (origin && !origin.field.type.isDocument) {
      const values = resolution.within(only!, () => array.map((value) => origin.field.encode(value)));
      return condition(inList(origin.source, origin.field, values));
    }
  }
  const terms = Array.isArray(array)
    ? Array.from(array, (value): Term => ({ kind: 'value', value, at: only!.at }))
    : list;
  const [subject, ...items] = resolveTogether(names, [operand, ...terms]);
  const nodes = items.map(({ node }) => node);
  return condition(inSql(subject!.node, nodes, areJson([subject!, ...items])));
}

function choice(names: Names, { operand, branches, otherwise }: TermOf<'case'>, expected: Typing | undefined): Typed {
  const whens = branches.map(({ when }) => when);
  const tests = operand ? resolveTogether(names, [...whens, operand]) : whens.map((when) => resolveTerm(names, when));
  const subject = tests[branches.length]?.node;
  const byContent = subject !== undefined && areJson(tests);
  const results = resolveTogether(
    names,
    [...branches.map(({ then }) => then), ...(otherwise ? [otherwise] : [])],
    expected,
  );
  return {
    node: {
      kind: 'case',
      operand: byContent ? undefined : subject,
      branches: branches.map((_, at) => ({
        when: byContent ? comparisonSql(subject, '=', tests[at]!.node, true) : tests[at]!.node,
        then: results[at]!.node,
      })),
      otherwise: results[branches.length]?.node,
    },
    ...commonTyping(results),
  };
}

/** On a model, an entry of a `where` object means exactly what it does in `find`. */
function filter(names: Names, { qualifier, name, test }: TermOf<'filter'>): Typed {
  const { source } = names.table(qualifier);
  if (!source) return resolveTerm(names, testTerm({ kind: 'name', qualifier, name }, test));
  return condition(filterOf(source, { [name]: test }) ?? expr.and([]));
}
