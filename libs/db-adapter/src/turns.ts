/** A lock that is handed out in the order in which it was asked for. */
export class Turns {
  #taken = false;
  readonly #waiting = new Set<() => void>();

  get free(): boolean {
    return !this.#taken;
  }

  /**
   * Gives a promise only when the caller has to wait.
   * @param giveUp Asked every `interval` milliseconds of the wait; an error from it ends the wait.
   */
  take(interval: number, giveUp: () => Error | undefined): Promise<void> | undefined {
    if (!this.#taken) {
      this.#taken = true;
      return undefined;
    }
    return new Promise((resolve, reject) => {
      const timer = setInterval(() => {
        const error = giveUp();
        if (!error) return;
        leave();
        reject(error);
      }, interval);
      const leave = (): void => {
        clearInterval(timer);
        this.#waiting.delete(wake);
      };
      const wake = (): void => {
        leave();
        resolve();
      };
      this.#waiting.add(wake);
    });
  }

  pass(): void {
    const [next] = this.#waiting;
    if (next) next();
    else this.#taken = false;
  }
}
