import { once } from 'node:events';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { checkKeys, isPlainObject } from './known-keys';
import { checkLimit } from './limits';
import { hasCode, TenonError } from './tenon-error';
import { warn } from './warn';
import { didYouMean, kindOf, messageOf, quoted } from './wording';

test('an error has its code, its cause and only the details that were given', () => {
  const cause = new Error('duplicate');
  const error = new TenonError('UNIQUE_VIOLATION', 'Taken.', { cause, table: 'notes', column: undefined });

  expect([error.name, error.cause]).toEqual(['TenonError', cause]);
  expect({ ...error }).toStrictEqual({ code: 'UNIQUE_VIOLATION', table: 'notes' });
  expect(hasCode(error, 'DEADLOCK', 'UNIQUE_VIOLATION')).toBe(true);
  expect(hasCode(error, 'DEADLOCK')).toBe(false);
  expect(hasCode({ code: 'DEADLOCK' }, 'DEADLOCK')).toBe(false);
});

test('a suggestion is made only for a name that is close', () => {
  const fields = ['total', 'createdAt', 'id'];

  expect(didYouMean('totl', fields)).toBe(' Did you mean "total"?');
  expect(didYouMean('created_at', fields)).toBe(' Did you mean "createdAt"?');
  expect(didYouMean('customer', fields)).toBe('');
  expect(didYouMean('x', fields)).toBe('');
});

test('messages escape and shorten names, and describe values without showing them', () => {
  expect(quoted('a"\n')).toBe('"a\\"\\n"');
  expect(quoted('x'.repeat(500))).toBe(`"${'x'.repeat(120)}..."`);
  expect(['secret', [], {}, new Date(), null].map(kindOf)).toEqual([
    'a string',
    'an array',
    'a plain object',
    'an instance of Date',
    'null',
  ]);
  expect(messageOf(new AggregateError([new Error('one'), 'two']))).toBe('one; two');
});

test('an unknown option is refused, with a suggestion or the list of options', () => {
  const check = (options: unknown) => () => checkKeys(options, ['limit', 'offset'], 'find');

  expect(check({ limit: 1 })).not.toThrow();
  expect(check({ limt: 1 })).toThrow('find has no option "limt". Did you mean "limit"?');
  expect(check({ colour: 1 })).toThrow('Its options are limit, offset.');
  expect(check([])).toThrow('must be an object, not an array');
});

test('a plain object may come from another realm, and is never an instance of a class', () => {
  expect([{}, Object.create(null), runInNewContext('({})')].map(isPlainObject)).toEqual([true, true, true]);
  expect([[], new Date(), null].map(isPlainObject)).toEqual([false, false, false]);
});

test('a limit may be reached and not passed', () => {
  expect(() => checkLimit('The size', 1000, 1000, 'Split it.')).not.toThrow();
  expect(() => checkLimit('The size', 1001, 1000, 'Split it.')).toThrow(
    'The size is 1,001, and the limit is 1,000. Split it.',
  );
});

test('a warning goes to the process, with its cause', async () => {
  const cause = new Error('it is full');
  const heard = once(process, 'warning');

  warn('The cache was not written', cause);

  expect(await heard).toMatchObject([
    { name: 'TenonWarning', message: 'The cache was not written: it is full', cause },
  ]);
});
