import { warn } from '@tenon/errors';
import { detached } from '@tenon/scope';
import type { ProfileStore } from '../stores/profile-store';
import type { StoredProfile } from '../stores/stored-format';
import type { Totals } from '../totals/totals';

/** Of each kind. A full batch is sent without waiting for the next second. */
const BATCH = 200;

/** Holds profiles until they are sent. One write is under way at a time, and no request ever waits for it. */
export class Outbox {
  readonly #ordinary: StoredProfile[] = [];
  readonly #notable: StoredProfile[] = [];
  #sending: Promise<void> | undefined;

  /** @param keep How many of each kind the store holds, and therefore how many are worth buffering. */
  constructor(
    private readonly store: ProfileStore,
    private readonly totals: Totals,
    private readonly keep: number,
  ) {}

  /** @param write Is not called for a profile that there is no room for. */
  add(notable: boolean, write: () => StoredProfile): void {
    const buffer = notable ? this.#notable : this.#ordinary;
    if (buffer.length >= Math.max(this.keep, BATCH)) this.totals.droppedProfiles++;
    else if (buffer.push(write()) === BATCH) detached(() => setImmediate(() => this.sendUnlessBusy()));
  }

  sendUnlessBusy(): void {
    this.#sending ??= detached(() => this.#send())
      .catch((error: unknown) => warn('Profiles could not be sent', error))
      .finally(() => (this.#sending = undefined));
  }

  async flush(): Promise<void> {
    await this.#sending;
    this.sendUnlessBusy();
    await this.#sending;
  }

  async #send(): Promise<void> {
    const [ordinary, notable] = [this.#ordinary.splice(0), this.#notable.splice(0)];
    let reports = this.totals.dueReports();
    while (ordinary.length + notable.length + reports.length > 0) {
      const batch = { ordinary: ordinary.slice(0, BATCH), notable: notable.slice(0, BATCH), reports };
      if (!(await this.store.write(batch, this.keep))) break;
      this.totals.delivered(reports);
      reports = [];
      for (const sent of [ordinary, notable]) sent.splice(0, BATCH);
    }
    this.totals.droppedProfiles += ordinary.length + notable.length;
  }
}
