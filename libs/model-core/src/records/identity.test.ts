import { belongsTo, hasMany, manyToMany } from '@tenon/model-mapping';
import { defineModel, Model } from '@tenon/repository';
import { expect } from 'vitest';
import { agencyTests, Contractor, ids, Project, Skill } from '../test-support/agency';
import { failure } from '../test-support/model-tests';

const eachEngine = agencyTests();

eachEngine('one row is one object, whichever way it was reached', async ({ contractors, projects, skills }) => {
  const ada = await contractors.get(1);
  expect(await contractors.findOne({ where: { name: 'Ada' } })).toBe(ada);
  expect(await (await projects.get(1)).getRelated('contractor')).toBe(ada);
  expect((await skills.get(1, { include: { contractors: true } })).contractors[0]).toBe(ada);
  expect(await ada.getRelated('projects')).toBe(await ada.getRelated('projects'));
});

eachEngine('private state set on a related record is there when its hooks run', async ({ orm, lines }) => {
  class Task extends Model {
    #suffix = '';
    mark() {
      this.#suffix = '!';
      this.hours++;
    }
    beforeSave() {
      this.title += this.#suffix;
    }
  }
  const projects = orm.repository(
    defineModel(class Project extends Model {}, { relations: { tasks: hasMany(() => Task) } }),
  );
  const tunnel = await projects.get(2);
  (await tunnel.getRelated('tasks'))[0].mark();
  await tunnel.save();
  expect(await lines('SELECT title FROM task WHERE id = 4')).toEqual(['dig!']);
});

eachEngine(
  'a later query refreshes what was not edited, and refresh drops the edits',
  async ({ contractors, bare }) => {
    const ada = await contractors.get(1, { include: { company: true } });
    ada.name = 'mine';
    await bare("UPDATE contractor SET name = 'theirs', status = 'away', company_id = 2 WHERE id = 1");
    await contractors.find();
    expect(ada).toMatchObject({ name: 'mine', status: 'away', companyId: 2, company: undefined });
    expect((await ada.refresh()).name).toBe('theirs');
    expect(ada.changes()).toEqual({});
  },
);

eachEngine(
  'a record from an earlier scope can be saved, and so can a whole scope',
  async ({ orm, contractors, tasks, sent, lines }) => {
    const earlier = await orm.run(() => contractors.get(1, { include: { projects: true } }), { fresh: true });
    earlier.projects[0].title = 'later';
    expect(await sent(() => earlier.save())).toEqual(['UPDATE project title']);

    const [task] = await tasks.find({ orderBy: 'id' });
    task.hours = 0;
    earlier.name = 'again';
    await orm.saveAll();
    expect(await lines('SELECT name FROM contractor WHERE id = (SELECT id FROM task WHERE hours = 0)')).toEqual([
      'again',
    ]);
    orm.clear();
    expect(await tasks.get(1)).not.toBe(task);
  },
);

eachEngine('JSON.stringify ends on cycles, keeps big integers, and leaves out what is hidden', async ({ orm }) => {
  class Company {}
  class Contractor {}
  defineModel(Company, { columns: { id: { as: 'bigint' } }, relations: { contractors: hasMany(() => Contractor) } });
  defineModel(Contractor, {
    hidden: ['rate'],
    columns: { name: { hidden: true } },
    relations: { company: belongsTo(() => Company) },
  });
  const company = await orm
    .repository(Company)
    .get(1, { include: { contractors: { select: ['name', 'rate'], include: { company: true }, limit: 1 } } });
  expect(JSON.parse(JSON.stringify(company))).toEqual({
    id: '1',
    name: 'Acme',
    contractors: [{ id: 1, companyId: 1, company: { id: '1', name: 'Acme' } }],
  });
});

eachEngine(
  'a getter and setter named for a relation can call into it without looping',
  async ({ orm, skills, lines }) => {
    class Contractor extends Model {
      get skills() {
        return (this.peekRelated('skills') ?? []).map(({ name }) => name);
      }
      set skills(records) {
        this.setRelated(
          'skills',
          records.filter(({ name }) => name !== 'wood'),
        );
      }
      async getSkills() {
        return (await this.getRelated('skills'), this.skills);
      }
    }
    const contractors = orm.repository(
      defineModel(Contractor, {
        accessors: true,
        relations: { skills: manyToMany(() => Skill, { through: 'contractor_skill' }) },
      }),
    );
    const bo = await contractors.get(2);
    expect(await bo.getSkills()).toEqual(['stone']);
    bo.skills = await skills.find({ orderBy: 'id' });
    await bo.save();
    expect(await bo.getSkills()).toEqual(['steel', 'stone']);
    expect(await lines('SELECT skill_id FROM contractor_skill WHERE contractor_id = 2 ORDER BY 1')).toEqual(['1', '2']);
  },
);

eachEngine(
  'accessor methods are called only when asked for, and a backing field is loaded past its setter',
  async ({ orm, lines }) => {
    const make = (options) =>
      orm.repository(
        defineModel(
          class Skill extends Model {
            getName() {
              return `<${this.name}>`;
            }
            setName(name) {
              this.name = name.toUpperCase();
            }
          },
          options,
        ),
      );
    const shown = async (skills) => (await skills.get(1)).assign({ name: 'x' }).toJSON().name;
    expect([await shown(make({})), await shown(make({ accessors: true }))]).toEqual(['x', '<X>']);

    class Company extends Model {
      get name() {
        return this._name;
      }
      set name(name) {
        this._name = `${name} Ltd`;
      }
    }
    const company = await orm.repository(defineModel(Company, { columns: { name: { field: '_name' } } })).get(1);
    expect(company.name).toBe('Acme');
    await company.assign({ name: 'Cove' }).save();
    expect(await lines('SELECT name FROM company WHERE id = 1')).toEqual(['Cove Ltd']);
  },
);

eachEngine(
  'assign keeps to its allow-list, ignores __proto__, and never changes a saved key',
  async ({ contractors }) => {
    const data = JSON.parse(
      '{"id": 9, "name": "x", "status": "admin", "__proto__": {"hacked": 1}, "projects": [{"title": "t", "contractorId": 2}]}',
    );
    const made = contractors.create(data, ['name', 'projects.title']);
    expect(JSON.parse(JSON.stringify(made))).toEqual({ name: 'x', projects: [{ title: 't' }] });
    expect(made.projects[0]).toBeInstanceOf(Project);

    const cy = (await contractors.get(3)).assign({ ...data, projects: undefined });
    expect([cy.id, cy.status, cy.hacked, cy instanceof Contractor]).toEqual([3, 'admin', undefined, true]);
    expect(() => cy.assign({ nmae: 'x' })).toThrow('Did you mean "name"?');
    expect((await failure(contractors.create({ name: 'x', stauts: 'y' }).save())).message).toContain(
      'Did you mean "status"?',
    );
  },
);

eachEngine('nested data with a key edits the loaded record of that key', async ({ contractors, sent }) => {
  const ada = await contractors.get(1, { include: { projects: true } });
  ada.assign({ projects: [{ id: 1 }, { id: '2', title: 'Tube' }] });
  expect(ids(ada.projects)).toEqual([1, 2]);
  expect(await sent(() => ada.save())).toEqual(['UPDATE project title']);
});

eachEngine('a record made with new says how to reach a database', async () => {
  expect((await failure(new Contractor().save())).message).toContain('repository.save(record)');
});

eachEngine(
  'a member stays when a record from another scope takes its place',
  async ({ orm, contractors, projects, tasks, skills, sent, lines }) => {
    const [project, other] = await projects.find({
      where: { contractorId: 1 },
      orderBy: 'id',
      include: { tasks: true },
    });
    const ada = await contractors.get(1, { include: { skills: true } });
    orm.clear();
    project.tasks = await tasks.find({ where: { projectId: 1 } });
    ada.skills = await skills.find({ limit: 2, orderBy: 'id' });
    expect(await sent(() => Promise.all([project.save(), ada.save()]))).toEqual([]);

    orm.clear();
    other.tasks = [];
    project.tasks.push(await tasks.get(4));
    await projects.save([other, project]);
    expect(await lines('SELECT project_id FROM task')).toEqual(['1', '1', '1', '1']);
  },
);

eachEngine('refresh gives each value as a read would', async ({ contractors }) => {
  const ada = await contractors.get(1);
  ada.rate = 4;
  await ada.refresh();
  expect(ada.rate).toBe('4.00');
});
