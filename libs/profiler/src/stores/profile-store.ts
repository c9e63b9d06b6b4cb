import type { ProfileSummary, Report, StoredProfile } from './stored-format';

export interface Batch {
  readonly ordinary: readonly StoredProfile[];
  /** Slow or failed. They are stored apart, so that no flood of ordinary ones pushes them out. */
  readonly notable: readonly StoredProfile[];
  readonly reports: readonly Report[];
}

/** Where applications leave their profiles, and the admin finds them. */
export interface ProfileStore {
  /**
   * Whether it arrived. It never rejects.
   * @param keep How many profiles of each kind to hold.
   */
  write(batch: Batch, keep: number): Promise<boolean>;
  /** In no order. */
  summaries(): Promise<ProfileSummary[]>;
  profile(id: string): Promise<StoredProfile | undefined>;
  /** One for each ORM that ran in that minute. */
  reports(minute: number): Promise<Report[]>;
}
