import { connect, createServer } from 'node:net';
import { expect, onTestFinished } from 'vitest';
import { agencyTests, Project } from '../test-support/agency';
import { failure } from '../test-support/model-tests';

const eachEngine = agencyTests();
const onPostgres = (promise, body) => eachEngine(promise, body, { engines: ['postgres'] });
const DAM = { title: 'Dam', tasks: [{ title: 'pour' }, { title: 'cure' }] };
const COUNTS = 'SELECT (SELECT COUNT(*) FROM project) AS a, (SELECT COUNT(*) FROM task) AS b';

/** An ORM behind a relay that counts what the client sends, and can hang up on it without the client hearing. */
async function behindRelay({ url, open }) {
  const target = new URL(url);
  const relay = { sends: 0, hangsUp: false };
  const server = createServer((client) => {
    const upstream = connect(Number(target.port), target.hostname);
    client.on('data', (data) => {
      if (!relay.hangsUp) return void (relay.sends++, upstream.write(data));
      relay.hangsUp = false;
      client.destroy();
    });
    upstream.pipe(client);
    for (const socket of [client, upstream])
      socket.on('error', () => undefined).on('close', () => (client.destroy(), upstream.destroy()));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  const orm = await open({
    url: Object.assign(new URL(url), { hostname: '127.0.0.1', port: server.address().port }).href,
  });
  const projects = orm.repository(Project);
  await projects.count();
  return { orm, projects, relay };
}

onPostgres('a new parent and its children take two round trips', async (context) => {
  const { projects, relay } = await behindRelay(context);
  const before = relay.sends;
  const dam = await projects.create(DAM).save();
  expect(relay.sends - before).toBe(2);
  expect(await context.lines(`SELECT id FROM task WHERE project_id = ${dam.id} ORDER BY id`)).toEqual(
    dam.tasks.map(({ id }) => `${id}`),
  );
});

onPostgres('a connection that was dead before BEGIN is replaced', async (context) => {
  const { projects, relay } = await behindRelay(context);
  relay.hangsUp = true;
  await projects.create(DAM).save();
  expect(await context.lines(COUNTS)).toEqual(['4 6']);
});

onPostgres('one that dies over the first statement does not have it sent again', async ({ projects, bare, lines }) => {
  await bare(`
    CREATE SEQUENCE attempts;
    CREATE FUNCTION die() RETURNS trigger AS $$ BEGIN PERFORM nextval('attempts'), pg_terminate_backend(pg_backend_pid()), pg_sleep(5); RETURN NEW; END $$ LANGUAGE plpgsql;
    CREATE TRIGGER die BEFORE INSERT ON project FOR EACH ROW WHEN (NEW.title = 'fatal') EXECUTE FUNCTION die()`);
  expect((await failure(projects.create({ ...DAM, title: 'fatal' }).save())).code).toBe('CONNECTION_FAILED');
  expect(await lines('SELECT last_value FROM attempts')).toEqual(['1']);
});

onPostgres(
  'a failure of the first statement, the last or the commit leaves nothing',
  async ({ projects, bare, lines }) => {
    await bare('ALTER TABLE task ADD UNIQUE (hours) DEFERRABLE INITIALLY DEFERRED');
    const attempts = [
      { ...DAM, id: 1 },
      {
        ...DAM,
        tasks: [
          { title: 'same', hours: 20 },
          { title: 'same', hours: 21 },
        ],
      },
      DAM,
    ].map((data) => projects.create(data));
    for (const project of attempts) expect((await failure(project.save())).code).toBe('UNIQUE_VIOLATION');
    await bare('ALTER TABLE task DROP CONSTRAINT task_hours_key');
    expect(await lines(COUNTS)).toEqual(['3 4']);
    await attempts[2].save();
    expect(await lines(COUNTS)).toEqual(['4 6']);
  },
);

onPostgres('a hook’s own insert does not commit the save around it', async ({ orm, projects, skills, lines }) => {
  orm.on('beforeSave', async ({ record }) => {
    for (const name of record instanceof Project ? ['one', 'two'] : []) await skills.create({ name }).save();
  });
  await failure(projects.create({ ...DAM, id: 1 }).save());
  expect(await lines('SELECT COUNT(*) FROM skill')).toEqual(['3']);
});
