import { kernelOf } from '@tenon/orm';
import fc from 'fast-check';
import { expect } from 'vitest';
import { agencyTests } from '../test-support/agency';
import { failure } from '../test-support/model-tests';
import { saveRecords } from './save-records';

const eachEngine = agencyTests();

/** What the database should hold, kept beside the records with no help from the ORM. */
class Expected {
  /** Each record's own value, and the records that it refers to. */
  rows = new Map();

  add(record, table, value, parent = null) {
    this.rows.set(record, { table, value, parent, skills: new Set() });
    return record;
  }

  of(table) {
    return [...this.rows.keys()].filter((record) => this.rows.get(record).table === table);
  }

  lines() {
    return [...this.rows]
      .flatMap(([{ id }, { table, value, parent, skills }]) => [
        `${table} ${id} ${value} ${parent?.id ?? null}`,
        ...[...skills].map((skill) => `pair ${id} x ${skill.id}`),
      ])
      .sort();
  }
}

const EVERYTHING = `
  SELECT 'contractor' AS a, id, name, company_id FROM contractor UNION ALL SELECT 'project', id, title, contractor_id FROM project
  UNION ALL SELECT 'task', id, title, project_id FROM task UNION ALL SELECT 'skill', id, name, NULL FROM skill
  UNION ALL SELECT 'pair', contractor_id, 'x', skill_id FROM contractor_skill`;

let names = 0;

const KINDS = {
  project: { owner: 'contractor', list: 'projects', key: 'contractorId' },
  task: { owner: 'project', list: 'tasks', key: 'projectId' },
};

async function load({ contractors, projects, skills }) {
  const expected = new Expected();
  for (const skill of await skills.find({ orderBy: 'id' })) expected.add(skill, 'skill', skill.name);
  for (const contractor of await contractors.find({ include: { projects: true, skills: true }, orderBy: 'id' })) {
    expected.add(contractor, 'contractor', contractor.name);
    expected.rows.get(contractor).skills = new Set(contractor.skills);
  }
  for (const project of await projects.find({
    include: { contractor: true, tasks: { include: { project: true } } },
    orderBy: 'id',
  })) {
    expected.add(project, 'project', project.title, project.contractor);
    for (const task of project.tasks) expected.add(task, 'task', task.title, project);
  }
  return expected;
}

/** Makes one edit to the records, and the same to what is expected. A record's parent changes once between saves. */
function edit(context, expected, placed, [action, a, b]) {
  const pick = (items, at) => items[at % items.length];
  const kind = a % 2 ? 'project' : 'task';
  const { owner, list, key } = KINDS[kind];
  const [child, parent] = [pick(expected.of(kind), a >> 1), pick(expected.of(owner), b)];
  const row = expected.rows.get(child);
  const name = `n${names++}`;
  const takeOut = () => {
    const at = row.parent?.[list].indexOf(child) ?? -1;
    return at >= 0 && row.parent[list].splice(at, 1);
  };

  if (action === 'rename' && child) row.value = child.title = name;
  if (action === 'add' && parent) {
    const made = context[`${kind}s`].create({ title: name, ...(kind === 'project' && { tasks: [] }) });
    parent[list].push(expected.add(made, kind, name, parent));
    placed.add(made);
  }
  if (action === 'hire')
    expected.add(context.contractors.create({ name, projects: [], skills: [] }), 'contractor', name);
  if (action === 'skill') {
    const [contractor, skill] = [pick(expected.of('contractor'), a), pick(expected.of('skill'), b)];
    const { skills } = expected.rows.get(contractor);
    if (!skills.delete(skill)) skills.add(skill);
    contractor.skills = [...skills];
  }
  if (!child || placed.has(child)) return;
  if (action === 'remove' && takeOut()) {
    placed.add(child);
    if (kind === 'task') expected.rows.delete(child);
    else row.parent = null;
  }
  if (!action.startsWith('move') || !parent || parent === row.parent || (action === 'move by key' && !parent.id))
    return;
  if (b % 2) takeOut();
  if (action === 'move by key') child[key] = parent.id;
  else if (action === 'move by parent') child[owner] = parent;
  else parent[list].push(child);
  placed.add(child);
  row.parent = parent;
}

const ACTIONS = ['rename', 'add', 'add', 'hire', 'skill', 'remove', 'move by key', 'move by parent', 'move by array'];
const round = fc.record({
  edits: fc.array(fc.tuple(fc.constantFrom(...ACTIONS), fc.nat(99), fc.nat(99)), { minLength: 3, maxLength: 12 }),
  before: fc.constantFrom('nothing', 'rollback', 'reload'),
});

eachEngine('random edits to a graph leave in the database what a simple model expects', async (context) => {
  const { orm, bare, lines, sent, contractors, projects } = context;
  await bare('DELETE FROM note; UPDATE contractor SET company_id = NULL');
  for (const rounds of fc.sample(fc.array(round, { minLength: 3, maxLength: 3 }), { seed: 20_261_221, numRuns: 12 })) {
    orm.clear();
    const expected = await load(context);
    for (const { edits, before } of rounds) {
      const placed = new Set();
      for (const each of edits) edit(context, expected, placed, each);
      const saveAll = () => saveRecords(kernelOf(orm).models.session(), [...expected.rows.keys()], true);
      if (before === 'rollback')
        await failure(orm.db.transaction(() => saveAll().then(() => Promise.reject(new Error('No.')))));
      if (before === 'reload')
        await Promise.all([
          contractors.find({ include: { projects: true, skills: true } }),
          projects.find({ include: { tasks: true } }),
        ]);
      await saveAll();
      expect((await lines(EVERYTHING)).sort(), JSON.stringify(rounds)).toEqual(expected.lines());
      expect(await sent(saveAll)).toEqual([]);
    }
  }
});
