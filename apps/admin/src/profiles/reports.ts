import { Inject, Injectable } from '@nestjs/common';
import { MINUTE_MS, type ProfileStore, type Recorder, type Report } from '@tenon/profiler';
import { PROFILES, RECORDER } from '../settings/injection-tokens';

/** A process reports at least every five seconds. */
const SILENT_MS = 15_000;
/** An older minute changes only when a process that was cut off from Redis delivers late. */
const OLD_MINUTES_REUSED_MS = 60_000;

/** What the profiled processes have reported, minute by minute. */
@Injectable()
export class Reports {
  readonly #old = new Map<number, { reports: Report[]; until: number }>();

  constructor(
    @Inject(RECORDER) private readonly recorder: Recorder | null,
    @Inject(PROFILES) private readonly store: ProfileStore,
  ) {}

  /** Of the current minute, and of so many before it. Oldest first. */
  async ofLast(minutes: number): Promise<Report[]> {
    await this.catchUp();
    for (const [minute, { until }] of this.#old) if (until < Date.now()) this.#old.delete(minute);
    const current = Math.floor(Date.now() / MINUTE_MS);
    const found: Report[] = [];
    // One at a time, since each call to Redis has a short time-out.
    for (let minute = current - minutes; minute <= current; minute++) {
      const reports = this.#old.get(minute)?.reports ?? (await this.store.reports(minute));
      if (minute < current - 1 && !this.#old.has(minute))
        this.#old.set(minute, { reports, until: Date.now() + OLD_MINUTES_REUSED_MS });
      found.push(...reports);
    }
    return found;
  }

  /** An admin that shares its ORM with the application shows that one's profiles without delay. */
  async catchUp(): Promise<void> {
    await this.recorder?.flush();
  }
}

/** The latest report of each ORM that is still running. A second ORM in a process has `#2` after its name. */
export function liveIn(reports: readonly Report[]): Report[] {
  const latest = [...new Map(reports.map((report) => [report.source, report])).values()];
  const seen = new Map<string, number>();
  return latest
    .filter(({ closed, at }) => !closed && at > Date.now() - SILENT_MS)
    .sort((a, b) => a.process.localeCompare(b.process) || a.source.localeCompare(b.source))
    .map((report) => {
      const place = (seen.get(report.process) ?? 0) + 1;
      seen.set(report.process, place);
      return place === 1 ? report : { ...report, process: `${report.process}#${place}` };
    });
}
