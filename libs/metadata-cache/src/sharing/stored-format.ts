import { type SchemaSnapshot, SNAPSHOT_FORMAT } from '@tenon/dialect';
import { isPlainObject } from '@tenon/errors';
import { digest } from '../keys/digest';

const FORMAT = 1;

/**
 * Goes up when snapshots gain facts that writes rely on, as they did with triggers. An entry of an earlier revision is a
 * miss, since its snapshot lacks them. Unlike with a new format, earlier releases can still read the entries.
 */
const REVISION = 1;

/** Which schema a location had, and when it was read, in milliseconds since 1970. */
export interface StoredEntry {
  readonly fingerprint: string;
  readonly storedAt: number;
}

/** Without a `location`, every location has changed. With a `fingerprint`, that is its schema now. */
export interface Change {
  readonly location?: string | undefined;
  readonly fingerprint?: string | undefined;
}

export const encodeEntry = ({ fingerprint, storedAt }: StoredEntry): string =>
  encode({ fingerprint, storedAt, revision: REVISION });

export function decodeEntry(text: unknown): StoredEntry | undefined {
  const { fingerprint, storedAt, revision } = decode(text);
  if (typeof revision !== 'number' || revision < REVISION) return undefined;
  return typeof fingerprint === 'string' && typeof storedAt === 'number' ? { fingerprint, storedAt } : undefined;
}

// The fingerprint leaves parts of a snapshot out, so it cannot serve as the checksum.
export const encodeSnapshot = (snapshot: SchemaSnapshot): string => encode({ checksum: digest(snapshot), snapshot });

export function decodeSnapshot(text: unknown, fingerprint: string): SchemaSnapshot | undefined {
  const { checksum, snapshot } = decode(text);
  if (!isPlainObject(snapshot) || snapshot.format !== SNAPSHOT_FORMAT) return undefined;
  const sound = snapshot.fingerprint === fingerprint && checksum === digest(snapshot);
  return sound ? (snapshot as unknown as SchemaSnapshot) : undefined;
}

export const encodeChange = (change: Change, sender: string): string => encode({ ...change, sender });

/** A message that cannot be understood is taken to mean that anything may have changed. */
export function decodeChange(text: string): Change & { readonly sender: unknown } {
  const { location, fingerprint, sender } = decode(text);
  if (typeof location !== 'string') return { sender };
  return { location, fingerprint: typeof fingerprint === 'string' ? fingerprint : undefined, sender };
}

const encode = (fields: object): string => JSON.stringify({ format: FORMAT, ...fields });

function decode(text: unknown): Record<string, unknown> {
  try {
    const fields: unknown = typeof text === 'string' ? JSON.parse(text) : undefined;
    return isPlainObject(fields) && fields.format === FORMAT ? fields : {};
  } catch {
    return {};
  }
}
