import { belongsTo, hasMany, hasOne, manyToMany } from '@tenon/model-mapping';
import { defineModel, Model } from '@tenon/repository';
import { modelTests } from './model-tests';

export class Company extends Model {}
export class Contractor extends Model {}
export class Profile extends Model {}
export class Project extends Model {}
export class Task extends Model {}
export class Note extends Model {}
export class Skill extends Model {}

defineModel(Company, { relations: { contractors: hasMany(() => Contractor) } });
defineModel(Contractor, {
  relations: {
    company: belongsTo(() => Company, 'companyId'),
    profile: hasOne(() => Profile),
    projects: hasMany(() => Project),
    skills: manyToMany(() => Skill, { through: 'contractor_skill' }),
  },
});
defineModel(Project, {
  relations: { contractor: belongsTo(() => Contractor), tasks: hasMany(() => Task, { orphanRemoval: true }) },
});
defineModel(Task, { relations: { project: belongsTo(() => Project), notes: hasMany(() => Note) } });
defineModel(Skill, { relations: { contractors: manyToMany(() => Contractor, { through: 'contractor_skill' }) } });

export const AGENCY = {
  schema: `
    CREATE TABLE company (id ID, name varchar(20) NOT NULL UNIQUE);
    CREATE TABLE contractor (
      id ID, company_id integer, name varchar(20) NOT NULL, rate decimal(8, 2), status varchar(10) NOT NULL DEFAULT 'active',
      meta DOCUMENT, photo BYTES, seen_at INSTANT, born date, FOREIGN KEY (company_id) REFERENCES company (id));
    CREATE TABLE profile (id ID, contractor_id integer UNIQUE, bio varchar(40), FOREIGN KEY (contractor_id) REFERENCES contractor (id));
    CREATE TABLE project (id ID, contractor_id integer, title varchar(20) NOT NULL, FOREIGN KEY (contractor_id) REFERENCES contractor (id));
    CREATE TABLE task (
      id ID, project_id integer NOT NULL, title varchar(20) NOT NULL, hours integer NOT NULL DEFAULT 0,
      UNIQUE (project_id, title), FOREIGN KEY (project_id) REFERENCES project (id));
    CREATE TABLE note (id ID, task_id integer NOT NULL, body varchar(20), FOREIGN KEY (task_id) REFERENCES task (id));
    CREATE TABLE skill (id ID, name varchar(20) NOT NULL);
    CREATE TABLE contractor_skill (
      contractor_id integer NOT NULL, skill_id integer NOT NULL, PRIMARY KEY (contractor_id, skill_id),
      FOREIGN KEY (contractor_id) REFERENCES contractor (id), FOREIGN KEY (skill_id) REFERENCES skill (id));`,
  rows: `
    INSERT INTO company VALUES (1, 'Acme'), (2, 'Bolt');
    INSERT INTO contractor (id, company_id, name, rate, meta, seen_at, born) VALUES
      (1, 1, 'Ada', 4, '{"tags": ["a"], "level": 1}', '2026-01-02 03:04:05', '1990-05-06'),
      (2, 1, 'Bo', 12.5, NULL, NULL, NULL), (3, NULL, 'Cy', NULL, NULL, NULL, NULL);
    INSERT INTO profile VALUES (1, 1, 'first');
    INSERT INTO project VALUES (1, 1, 'Bridge'), (2, 1, 'Tunnel'), (3, 2, 'Tower');
    INSERT INTO task VALUES (1, 1, 'survey', 3), (2, 1, 'draw', 5), (3, 1, 'build', 8), (4, 2, 'dig', 13);
    INSERT INTO note VALUES (1, 1, 'muddy');
    INSERT INTO skill VALUES (1, 'steel'), (2, 'stone'), (3, 'wood');
    INSERT INTO contractor_skill VALUES (1, 1), (1, 2), (2, 2);`,
  models: {
    companies: Company,
    contractors: Contractor,
    profiles: Profile,
    projects: Project,
    tasks: Task,
    notes: Note,
    skills: Skill,
  },
};

export const agencyTests = () => modelTests(AGENCY);

export const ids = (records) => records.map(({ id }) => id);
