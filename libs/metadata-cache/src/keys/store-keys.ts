import { digest } from './digest';

export type KeyKind = 'entry' | 'snapshot' | 'lease';

/** Names what one cache keeps in a store: `PREFIX:metadata:KIND-HASH`. */
export class StoreKeys {
  readonly namespace: string;

  constructor(prefix: string) {
    this.namespace = `${prefix}:metadata:`;
  }

  of(kind: KeyKind, subject: string): string {
    return `${this.namespace}${kind}-${digest(subject)}`;
  }

  /** The Redis pattern for every key of a kind, and for none of a longer prefix. */
  pattern(kind: KeyKind): string {
    return `${this.namespace.replace(/[\\*?[\]]/g, '\\$&')}${kind}-${'[0-9a-f]'.repeat(digest('').length)}`;
  }
}

export const namespaceOf = (key: string): string => key.slice(0, key.lastIndexOf(':') + 1);
