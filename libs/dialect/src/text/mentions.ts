/** Whether a name occurs in some SQL or in a message as a whole word, in any letter case. */
export function mentions(text: string, name: string): boolean {
  const escaped = name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  return new RegExp(String.raw`(?<!\w)${escaped}(?!\w)`, 'i').test(text);
}
