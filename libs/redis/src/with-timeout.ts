export class TimedOut extends Error {
  constructor(ms: number) {
    super(`no answer within ${ms} ms`);
  }
}

/** Settles as `work` does, or rejects with `TimedOut`. */
export function withTimeout<T>(ms: number, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    // After a busy event loop the timer fires before an answer that has long arrived is read, so that gets a turn.
    const timer = setTimeout(() => setImmediate(() => reject(new TimedOut(ms))), ms);
    work.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
}
