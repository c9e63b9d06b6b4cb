import type { Mapping } from '@tenon/model-mapping';

/** Collects what a statement reads, so that the result cache knows which writes make its result stale. */
export class TablesRead {
  readonly mappings = new Set<Mapping>();
  /** The statement contains SQL that the user wrote, which could read any table. */
  isOpaque = false;
}
