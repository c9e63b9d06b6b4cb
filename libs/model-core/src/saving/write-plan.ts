import { randomUUID } from 'node:crypto';
import type { Parameter } from '@tenon/dialect';
import type { Field, ForeignKey } from '@tenon/model-mapping';
import type { Journal } from '../records/journal';
import type { RecordState } from '../records/record-state';
import type { ModelSession } from '../session/model-session';
import { RowChecks } from '../writing/row-checks';
import { deleteWave } from './delete-records';
import { insertRecords } from './insert-records';
import { addJoinRows, removeJoinRows } from './join-rows';
import { type Dependence, orderWrites } from './order-writes';
import type { Plan, Write } from './plan';
import { changeOf, updateRecord } from './update-record';

/** Sends statements. `last` says that nothing which could fail comes after them. */
type Step = (last: boolean) => Promise<void>;

/** Writes a plan whose records have been checked. @param last No hook follows it. */
export async function writePlan(session: ModelSession, journal: Journal, plan: Plan, last: boolean): Promise<void> {
  const { deletes, deletesFirst, earlyUpdates, inserts, postponed, lateUpdates } = orderWrites(plan);
  // The database may store another key than it is sent, by an INSERT or by an UPDATE.
  const writesKey = (parent: Write | undefined, key: ForeignKey): boolean =>
    parent !== undefined && (parent.isNew || key.references.some(({ index }) => parent.params[index] !== undefined));
  const passKeys = (write: Write): void => {
    for (const { key, parent } of write.parents)
      if (parent && writesKey(plan.writes.get(parent), key)) passKey(journal, write, key, parent);
  };
  const update =
    (write: Write): Step =>
    (isLast) => (passKeys(write), updateRecord(session, journal, write, isLast));
  const standIns = new StandIns(postponed);
  const insert =
    (wave: readonly Write[]): Step =>
    (isLast) => {
      for (const write of wave) passKeys(write);
      for (const write of postponed.length === 0 ? [] : wave) standIns.putIn(write);
      return insertRecords(session, journal, wave, isLast);
    };
  const deleting = deletes.map(
    (wave): Step =>
      (isLast) =>
        deleteWave(session, journal, plan, wave, isLast),
  );
  const joining = (adds: boolean): Step[] => {
    const changes = plan.joins.filter((change) => change.adds === adds && (!adds || !plan.deletes.has(change.member)));
    return changes.length === 0 ? [] : [(isLast) => (adds ? addJoinRows : removeJoinRows)(session, changes, isLast)];
  };

  const steps: Step[] = [
    ...joining(false),
    ...(deletesFirst ? deleting : []),
    ...earlyUpdates.map(update),
    ...(postponed.some(({ key }) => !key.nullable && key.constraint!.deferrable === 'immediate')
      ? [() => deferConstraints(session)]
      : []),
    ...inserts.map(insert),
    ...[...standIns.byWrite.keys()].map(
      (write): Step =>
        () =>
          updateRecord(session, journal, changeOf(write.state, standIns.realValues(write)), false, false),
    ),
    ...lateUpdates.map(update),
    ...joining(true),
    ...(deletesFirst ? [] : deleting),
  ];
  for (const step of steps) await step(last && step === steps.at(-1));
}

/** Gives a child the key of its parent, if the parent has it by now. */
function passKey(journal: Journal, write: Write, key: ForeignKey, parent: RecordState): void {
  const { record, mapping, unit } = write.state;
  const checks = new RowChecks(mapping!, unit.tenant);
  for (const [at, field] of key.fields.entries()) {
    const value = key.references[at]!.read(parent.record) ?? null;
    if (value === null && parent.status === 'new') continue;
    journal.setField(record, field, value);
    write.values[field.index] = field.read(record);
    write.params[field.index] = checks.value(field, value);
  }
  checks.throwIfAny();
}

/** What goes in place of the keys that a cycle keeps out of an INSERT. */
class StandIns {
  readonly byWrite = new Map<Write, Dependence[]>();
  #count = 0;

  constructor(postponed: readonly Dependence[]) {
    for (const dependence of postponed) {
      const { key, earlier, later } = dependence;
      // A constraint that waits for the commit can be given the real key, where that is known already.
      const isKnown = !key.nullable && key.references.every(({ index }) => earlier.params[index] !== undefined);
      if (!isKnown) this.byWrite.set(later, [...(this.byWrite.get(later) ?? []), dependence]);
    }
  }

  putIn(write: Write): void {
    for (const { key } of this.byWrite.get(write) ?? []) {
      for (const field of key.fields) {
        if (field.column.nullable) write.params[field.index] = null;
        else write.params[field.index] ??= this.#unusedValue(field);
      }
    }
  }

  realValues(write: Write): [Field, unknown][] {
    return this.byWrite
      .get(write)!
      .flatMap(({ key, earlier }) =>
        key.fields.map((field, at): [Field, unknown] => [field, key.references[at]!.read(earlier.state.record)]),
      );
  }

  #unusedValue({ column: { type, size, unsigned } }: Field): Parameter {
    if (type.includes('int')) return unsigned ? 0 : -++this.#count;
    return randomUUID().slice(0, size ?? undefined);
  }
}

async function deferConstraints({ services, scope }: ModelSession): Promise<void> {
  await services.transactions.run(scope, {
    sql: scope.route.server.dialect.deferConstraints!,
    params: [],
    raw: false,
    writes: true,
  });
}
