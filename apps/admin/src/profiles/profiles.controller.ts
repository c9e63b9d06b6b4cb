import { Get, Inject, Param, Query } from '@nestjs/common';
import { quoted } from '@tenon/errors';
import type { ProfileStore, ProfileSummary as StoredSummary } from '@tenon/profiler';
import { GuardedController } from '../access/controllers';
import type { Page, Profile, ProfileSummary } from '../api/contract';
import { byId, matches, pageById } from '../api/paging';
import { notFound } from '../api/refusal';
import { checked, type Parsed, ProfilesQuery } from '../api/requests';
import { LONE_TENANT } from '../fleet/fleet';
import type { AdminSettings } from '../settings/admin-options';
import { PROFILES, SETTINGS } from '../settings/injection-tokens';
import { Reports } from './reports';

const MARKS = { slow: 'slow', failed: 'failed', 'n-plus-one': 'nPlusOne' } as const;

@GuardedController('api/profiles')
export class ProfilesController {
  constructor(
    @Inject(SETTINGS) private readonly settings: AdminSettings,
    @Inject(PROFILES) private readonly store: ProfileStore,
    @Inject(Reports) private readonly reports: Reports,
  ) {}

  @Get()
  async list(@Query(checked(ProfilesQuery)) query: Parsed<typeof ProfilesQuery>): Promise<Page<ProfileSummary>> {
    const { search, tenant, kind, only, statement } = query;
    await this.reports.catchUp();
    const found = (await this.store.summaries()).filter(
      (profile) =>
        matches(search, profile.name) &&
        (tenant === undefined || tenant === (profile.tenant ?? LONE_TENANT)) &&
        (kind === undefined || kind === profile.kind) &&
        (only === undefined || profile[MARKS[only]]) &&
        (statement === undefined || profile.shapes.includes(statement)),
    );
    const { items, nextCursor } = pageById(found.sort(byId).reverse(), query, 'descending');
    return { items: items.map((profile) => this.#summary(profile)), nextCursor };
  }

  @Get(':id')
  async get(@Param('id') id: string): Promise<Profile> {
    const stored = await this.store.profile(id);
    if (!stored) throw notFound(`There is no profile ${quoted(id)}. Newer ones may have pushed it out.`);
    const { sql, error, statements, transactions, repeats } = stored.detail;
    const withSql = <T extends { shape: string }>(each: T): T & { sql: string } => ({
      ...each,
      sql: sql[each.shape] ?? '',
    });
    return {
      ...this.#summary(stored.summary),
      error,
      statements: statements.map(withSql),
      transactions,
      repeats: repeats.map(withSql),
    };
  }

  #summary({ shapes: _shapes, ...summary }: StoredSummary): ProfileSummary {
    return { ...summary, note: this.settings.notes.profiles.get(summary.name) ?? null };
  }
}
