import type { RedisLink } from '@tenon/redis';
import type { Batch, ProfileStore } from './profile-store';
import {
  decodeProfiles,
  decodeReports,
  decodeSummaries,
  FORMAT,
  MINUTES_KEPT,
  type ProfileSummary,
  type Report,
  type StoredProfile,
} from './stored-format';

const LISTS = ['ordinary', 'notable'] as const;
const DAY_SECONDS = 86_400;

/**
 * KEYS: a list of summaries, and the hash of their profiles. ARGV: how many to keep, for how long, and then the id,
 * summary and profile of each. A list entry is the id, a space and the summary.
 */
const APPEND = `
for at = 3, #ARGV, 3 do
  redis.call('LPUSH', KEYS[1], ARGV[at] .. ' ' .. ARGV[at + 1])
  redis.call('HSET', KEYS[2], ARGV[at], ARGV[at + 2])
end
for _ = 1, redis.call('LLEN', KEYS[1]) - ARGV[1] do
  redis.call('HDEL', KEYS[2], string.match(redis.call('RPOP', KEYS[1]), '^%S*'))
end
redis.call('EXPIRE', KEYS[1], ARGV[2])
redis.call('EXPIRE', KEYS[2], ARGV[2])`;

const REPORT = `
redis.call('HSET', KEYS[1], ARGV[1], ARGV[2])
redis.call('EXPIRE', KEYS[1], ARGV[3])`;

/** Shared by any number of processes. Reading rejects with CONNECTION_FAILED while Redis is out of reach. */
export class RedisProfileStore implements ProfileStore {
  constructor(private readonly link: RedisLink) {}

  async write(batch: Batch, keep: number): Promise<boolean> {
    const scripts = [
      ...LISTS.filter((list) => batch[list].length > 0).map((list) => ({
        script: APPEND,
        keys: [this.#key(list), this.#key(list, 'details')],
        values: [keep, DAY_SECONDS, ...batch[list].flatMap(encode)],
      })),
      ...batch.reports.map((report) => ({
        script: REPORT,
        keys: [this.#key('minute', report.minute)],
        values: [report.source, JSON.stringify(report), MINUTES_KEPT * 60],
      })),
    ];
    const replies = await this.link.run((redis) =>
      Promise.all(scripts.map(({ script, keys, values }) => redis.eval(script, keys.length, ...keys, ...values))),
    );
    return replies !== undefined;
  }

  async summaries(): Promise<ProfileSummary[]> {
    const lists = await this.link.runOrFail((redis) =>
      Promise.all(LISTS.map((list) => redis.lrange(this.#key(list), 0, -1))),
    );
    return decodeSummaries(lists.flat().map((entry) => entry.slice(entry.indexOf(' ') + 1)));
  }

  async profile(id: string): Promise<StoredProfile | undefined> {
    const found = await this.link.runOrFail((redis) =>
      Promise.all(LISTS.map((list) => redis.hget(this.#key(list, 'details'), id))),
    );
    return decodeProfiles(found.filter((json) => json !== null))[0];
  }

  async reports(minute: number): Promise<Report[]> {
    return decodeReports(await this.link.runOrFail((redis) => redis.hvals(this.#key('minute', minute))));
  }

  #key(...parts: (string | number)[]): string {
    return this.link.key('profiles', FORMAT, ...parts);
  }
}

const encode = (profile: StoredProfile): string[] => [
  profile.summary.id,
  JSON.stringify(profile.summary),
  JSON.stringify(profile),
];
