import type { CustomFunction, Ordering, Window } from '@tenon/dialect';
import { didYouMean, invalidQuery, quoted } from '@tenon/errors';
import type { ModelWindow, TermOf } from '../tree/tree';
import { PORTABLE_FUNCTIONS, type PortableFunction } from './functions';
import type { Names } from './names';
import { nodeOf, resolveTerm, resolveTogether } from './terms';
import type { Typed, Typing } from './typed';
import { bindUntyped, isConstant, wholeNumberOf } from './values';

/** Only a function that is registered or portable gets into a statement: any other might read any table. */
export function resolveCall(outside: Names, term: TermOf<'call'>, expected?: Typing): Typed {
  const { resolution, visible } = outside;
  const { dialect } = resolution;
  const { name, args, distinct, over } = term;
  const portable = PORTABLE_FUNCTIONS.get(name);
  // In `HAVING SUM(total) > 9`, `total` is the field, even if the sum is selected under that name.
  const groups = portable?.role === 'aggregate' ? undefined : visible?.groups;
  const names = visible ? outside.withOutputs({ outputs: visible.outputs, outputsFirst: false, groups }) : outside;

  const custom = dialect.functions.get(name);
  if (custom) return customCall(names, term, custom);
  if (!portable) {
    const hint = didYouMean(name, [...dialect.functions.keys(), ...PORTABLE_FUNCTIONS.keys()]);
    throw invalidQuery(
      `The function ${quoted(name)} is neither portable nor registered.${hint} To add one, use dialect.registerFunction.`,
    );
  }
  checkCall(term, portable);
  return portable.resolve({
    name,
    dialect,
    count: args.length,
    arg: (at, type) => resolveTerm(names, args[at]!, { type }),
    together: () => resolveTogether(names, args, expected),
    wholeNumber: (at, most) =>
      resolution.within(args[at]!, () => wholeNumberOf(resolution, args[at]!, `Argument ${at + 1} of ${name}`, most)),
    call: (...nodes) => ({ kind: 'call', name, args: nodes, distinct, over: over && windowOf(names, over) }),
  });
}

function customCall(names: Names, { name, args, distinct, over }: TermOf<'call'>, custom: CustomFunction): Typed {
  const { resolution } = names;
  if (distinct || over)
    throw invalidQuery(`${name} is registered, so DISTINCT and OVER are for its renderer to write.`);
  const nodes = args.map((arg) =>
    isConstant(arg) ? resolution.within(arg, () => bindUntyped(resolution, arg).node) : nodeOf(names, arg),
  );
  return { node: custom.call(nodes), type: custom.returns && { type: custom.returns } };
}

function checkCall(
  { name, args, distinct, over }: TermOf<'call'>,
  { arity: [least, most], role }: PortableFunction,
): void {
  if (args.length < least || args.length > most) {
    const count = least === most ? least : `${least} to ${most}`;
    throw invalidQuery(`${name} takes ${count} argument${count === 1 ? '' : 's'}, not ${args.length}.`);
  }
  if (role === 'window' && !over) throw invalidQuery(`${name} is a window function, and needs OVER.`);
  if (over && !role) throw invalidQuery(`${name} is no aggregate or window function, and takes no OVER.`);
  if (distinct && (role !== 'aggregate' || over || args.length === 0))
    throw invalidQuery('DISTINCT goes before the argument of an aggregate that has no OVER.');
}

function windowOf(names: Names, { partitionBy, orderBy, frame }: ModelWindow): Window {
  if (frame) {
    const { from, to } = frame;
    const isEnd = (end: number): boolean => Number.isSafeInteger(end) || Math.abs(end) === Infinity;
    if (!isEnd(from) || !isEnd(to) || from > to || from === Infinity || to === -Infinity)
      throw invalidQuery('The ends of a frame are whole numbers of rows, and it cannot end before it begins.');
  }
  return {
    partitionBy: partitionBy.map((term) => nodeOf(names, term)),
    orderBy: orderBy.map(({ by, descending, nulls }): Ordering => ({ by: nodeOf(names, by), descending, nulls })),
    frame,
  };
}
