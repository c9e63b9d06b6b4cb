import { AsyncLocalStorage } from 'node:async_hooks';

interface Frame {
  readonly slot: object;
  readonly value: unknown;
  readonly next: Frame | undefined;
}

// Every AsyncLocalStorage in a process makes every `await` slower, so all slots share this one.
const storage = new AsyncLocalStorage<Frame | undefined>();

/** A value that follows a call through its `await`s. Each owner creates its own slot, so owners never interfere. */
export class Slot<T> {
  get(): T | undefined {
    let frame = storage.getStore();
    while (frame !== undefined && frame.slot !== this) frame = frame.next;
    return frame?.value as T | undefined;
  }

  run<R>(value: T | undefined, fn: () => R): R {
    return storage.run({ slot: this, value, next: without(storage.getStore(), this) }, fn);
  }
}

/** Runs `fn` with every slot empty. Timers and sockets made inside keep no request alive. */
export function detached<R>(fn: () => R): R {
  return storage.run(undefined, fn);
}

/** An opaque token, equal for two calls made under the same slot values. Use it only for comparing. */
export function currentContext(): unknown {
  return storage.getStore();
}

// The shadowed value is dropped, so that a loop which enters a slot from inside itself holds constant memory.
function without(frame: Frame | undefined, slot: object): Frame | undefined {
  if (frame === undefined) return undefined;
  if (frame.slot === slot) return frame.next;
  const next = without(frame.next, slot);
  return next === frame.next ? frame : { slot: frame.slot, value: frame.value, next };
}
