export type NameSuffix = 'idx' | 'key' | 'fkey' | 'check' | 'enum' | 'part' | 'seq';

/** PostgreSQL's limit, which is the lowest. */
export const LONGEST_NAME_BYTES = 63;

const GENERATED =
  /_(?:key|fkey|check|idx|excl|enum)\d*$|_(?:ibfk|chk)_\d+$|^CONSTRAINT_\d+$|^functional_index(?:_\d+)?$/;

/** Whether an engine, or Tenon, would make up such a name. Its start proves nothing: tables get renamed. */
export const looksGenerated = (name: string): boolean => GENERATED.test(name);

/** Makes up a name as PostgreSQL would, and adds it to `taken`, which holds names in lower case. */
export function claimName(words: readonly string[], suffix: NameSuffix, taken: Set<string>): string {
  for (let attempt = 0; ; attempt++) {
    const ending = `_${suffix}${attempt || ''}`;
    const stem = [...words.join('_')].slice(0, LONGEST_NAME_BYTES);
    while (Buffer.byteLength(stem.join('') + ending) > LONGEST_NAME_BYTES) stem.pop();
    const name = stem.join('') + ending;
    if (taken.has(name.toLowerCase())) continue;
    taken.add(name.toLowerCase());
    return name;
  }
}
