import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Deep enough to get past Tenon's own frames. */
const DEPTH = 50;
const LIBRARIES = resolve(__dirname, '../../..') + sep;
const FRAME = /^\s*at (?:async )?(?:.*? \()?((?:file:\/\/|\/|[A-Za-z]:\\).*?):(\d+:\d+)\)?$/gm;

/** Holds the current stack. Its text is made only when `callerIn` asks, which is most of the cost. */
export interface CallStack {
  readonly stack?: unknown;
}

export function captureStack(): CallStack {
  const holder = {};
  const limit = Error.stackTraceLimit;
  // `Reflect.set` does not throw under --frozen-intrinsics.
  Reflect.set(Error, 'stackTraceLimit', DEPTH);
  Error.captureStackTrace(holder, captureStack);
  Reflect.set(Error, 'stackTraceLimit', limit);
  return holder;
}

/** The innermost frame that is neither Tenon's nor a dependency's, as `src/orders.ts:42:7`. */
export function callerIn(stacks: readonly CallStack[]): string | null {
  const frames = stacks.map(({ stack }) => String(stack)).join('\n');
  for (const [, place, position] of frames.matchAll(FRAME)) {
    const file = place!.startsWith('file:///') ? fileURLToPath(place!) : place!;
    // The demo's shop is an application, though it may be installed beside the libraries.
    const beyondTenon = file.replace(dirname(LIBRARIES), '');
    if (file.startsWith(LIBRARIES) || beyondTenon.includes(`${sep}node_modules${sep}`)) continue;
    const near = relative(process.cwd(), file);
    return `${near.startsWith('..') || isAbsolute(near) ? file : near}:${position}`;
  }
  return null;
}
