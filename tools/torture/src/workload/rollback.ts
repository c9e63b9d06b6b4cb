/** What a program throws to undo its own work. */
export class Rollback extends Error {
  override readonly name = 'Rollback';
}
