import { randomUUID } from 'node:crypto';
import type { Parameter } from '@tenon/dialect';
import type { Field, ForeignKey } from '@tenon/model-mapping';
import type { Journal } from '../records/journal';
import type { RecordState } from '../records/record-state';
import type { ModelSession } from '../session/model-session';
import { RowChecks } from '../writing/row-checks';
import { deleteLevel } from './delete-records';
import { insertRecords } from './insert-records';
import { addJoinRows, removeJoinRows } from './join-rows';
import { type Dependency, type Order, orderWrites } from './order-writes';
import type { Plan, Write } from './plan';
import { changeOf, updateRecord } from './update-record';

/** Sends some statements. `last` says that nothing which could fail comes after them. */
type Step = (last: boolean) => Promise<void>;

/** Writes a plan whose records have been checked. @param last No hook runs after it. */
export function writePlan(session: ModelSession, journal: Journal, plan: Plan, last: boolean): Promise<void> {
  const { deletes, deletesFirst, earlyUpdates, inserts, postponed, lateUpdates } = orderWrites(plan);
  const steps: Step[] = [];
  const addDeletes = (): void => {
    for (const level of deletes) steps.push((isLast) => deleteLevel(session, journal, plan, level, isLast));
  };
  const addUpdates = (writes: readonly Write[]): void => {
    for (const write of writes) {
      steps.push((isLast) => {
        passKeys(journal, plan, write);
        return updateRecord(session, journal, write, isLast);
      });
    }
  };

  const unjoined = plan.joins.filter(({ adds }) => !adds);
  if (unjoined.length > 0) steps.push((isLast) => removeJoinRows(session, unjoined, isLast));
  if (deletesFirst) addDeletes();
  addUpdates(earlyUpdates);
  if (inserts.length > 0) for (const step of insertSteps(session, journal, plan, inserts, postponed)) steps.push(step);
  addUpdates(lateUpdates);
  const joined = plan.joins.filter(({ adds, member }) => adds && !plan.deletes.has(member));
  if (joined.length > 0) steps.push((isLast) => addJoinRows(session, joined, isLast));
  if (!deletesFirst) addDeletes();
  return steps.length === 1 ? steps[0]!(last) : runSteps(steps, last);
}

async function runSteps(steps: readonly Step[], last: boolean): Promise<void> {
  for (const step of steps) await step(last && step === steps.at(-1));
}

/** The INSERTs, and then the UPDATEs that fill in the keys which a cycle kept out of them. */
function* insertSteps(
  session: ModelSession,
  journal: Journal,
  plan: Plan,
  inserts: Order['inserts'],
  postponed: Order['postponed'],
): Generator<Step, void> {
  const placeholders = new PlaceholderKeys(postponed);
  if (postponed.some(({ key }) => !key.nullable && key.constraint!.deferrable === 'immediate'))
    yield () => deferConstraints(session);
  for (const level of inserts) {
    yield (isLast) => {
      for (const write of level) passKeys(journal, plan, write);
      if (postponed.length > 0) for (const write of level) placeholders.putIn(write);
      return insertRecords(session, journal, level, isLast);
    };
  }
  for (const write of placeholders.byWrite.keys())
    yield () => updateRecord(session, journal, changeOf(write.state, placeholders.realValues(write)), false, false);
}

/** Copies the keys of the parents that this plan writes, because the database may store other keys than it was sent. */
function passKeys(journal: Journal, plan: Plan, write: Write): void {
  for (const { key, parent } of write.parents) {
    const written = parent && plan.writes.get(parent);
    if (written && (written.isNew || key.references.some(({ index }) => written.params[index] !== undefined)))
      passKey(journal, write, key, parent);
  }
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

/** Temporary values for the foreign keys in a cycle. They are inserted first, and replaced once the parents exist. */
class PlaceholderKeys {
  readonly byWrite = new Map<Write, Dependency[]>();
  #count = 0;

  constructor(postponed: readonly Dependency[]) {
    for (const dependency of postponed) {
      const { key, earlier, later } = dependency;
      // A constraint that waits for the commit can be given the real key, where that is known already.
      const isKnown = !key.nullable && key.references.every(({ index }) => earlier.params[index] !== undefined);
      if (!isKnown) this.byWrite.set(later, [...(this.byWrite.get(later) ?? []), dependency]);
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

  #unusedValue({ type, column: { size, unsigned } }: Field): Parameter {
    if (type.isInteger) return unsigned ? 0 : -++this.#count;
    return randomUUID().slice(0, size ?? undefined);
  }
}

async function deferConstraints({ services, scope }: Pick<ModelSession, 'services' | 'scope'>): Promise<void> {
  await services.transactions.run(scope, {
    sql: scope.route.server.dialect.deferConstraints!,
    params: [],
    raw: false,
    writes: true,
  });
}
