import type { Batch, ProfileStore } from './profile-store';
import { MINUTES_KEPT, type ProfileSummary, type Report, type StoredProfile } from './stored-format';

/** For an ORM without Redis, whose profiles only an admin in the same process can show. */
export class MemoryProfileStore implements ProfileStore {
  #ordinary: StoredProfile[] = [];
  #notable: StoredProfile[] = [];
  #reports: Report[] = [];

  async write({ ordinary, notable, reports }: Batch, keep: number): Promise<boolean> {
    this.#ordinary = [...this.#ordinary, ...ordinary].slice(-keep);
    this.#notable = [...this.#notable, ...notable].slice(-keep);
    for (const report of reports) {
      const stays = ({ minute }: Report): boolean => minute !== report.minute && minute > report.minute - MINUTES_KEPT;
      this.#reports = [...this.#reports.filter(stays), report];
    }
    return true;
  }

  async summaries(): Promise<ProfileSummary[]> {
    return [...this.#ordinary, ...this.#notable].map(({ summary }) => summary);
  }

  async profile(id: string): Promise<StoredProfile | undefined> {
    return [...this.#ordinary, ...this.#notable].find(({ summary }) => summary.id === id);
  }

  async reports(minute: number): Promise<Report[]> {
    return this.#reports.filter((report) => report.minute === minute);
  }
}
