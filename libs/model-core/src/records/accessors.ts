/** The record's `getName` or `setName` method for the property `name`, bound to it. */
export function accessorOf(
  record: object,
  verb: 'get' | 'set',
  name: string,
): ((value?: unknown) => unknown) | undefined {
  // getRelated and setRelated are Model's own.
  if (name === 'related' || name === '') return undefined;
  const method: unknown = Reflect.get(record, verb + name[0]!.toUpperCase() + name.slice(1));
  return typeof method === 'function' ? (method.bind(record) as (value?: unknown) => unknown) : undefined;
}
