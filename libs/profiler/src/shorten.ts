/** Cuts long text short. The copy lets go of the original, which a slice would keep alive. */
export function shorten(text: string, length: number): string {
  return text.length <= length ? text : `${Buffer.from(text.slice(0, length)).toString()}...`;
}
