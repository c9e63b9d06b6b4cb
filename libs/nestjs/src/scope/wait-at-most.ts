/** What `promise` gives, or `undefined` if it takes longer than `timeout` milliseconds. */
export async function waitAtMost<T>(timeout: number, promise: Promise<T>): Promise<T | undefined> {
  let timer: NodeJS.Timeout | undefined;
  try {
    return await Promise.race([
      promise,
      new Promise<undefined>((resolve) => (timer = setTimeout(() => resolve(undefined), timeout))),
    ]);
  } finally {
    clearTimeout(timer);
  }
}
