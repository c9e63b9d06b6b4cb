export class TimedOut extends Error {
  constructor(ms: number) {
    super(`no answer within ${ms} ms`);
  }
}

/** Settles as `work` does, or rejects with `TimedOut`. */
export function withTimeout<T>(ms: number, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    // After the event loop was busy, the timer fires before a reply that has already arrived is read. Let it be read
    // first.
    const timer = setTimeout(() => setImmediate(() => reject(new TimedOut(ms))), ms);
    work.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
}
