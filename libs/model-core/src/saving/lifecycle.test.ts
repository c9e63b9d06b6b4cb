import { belongsTo, hasMany, manyToMany } from '@tenon/model-mapping';
import { defineModel, Model } from '@tenon/repository';
import { expect } from 'vitest';
import { op } from '../index';
import { ids } from '../test-support/agency';
import { failure, modelTests } from '../test-support/model-tests';

class Blog extends Model {}
class Post extends Model {}
class Reply extends Model {}
class Tag extends Model {}
defineModel(Blog, { relations: { posts: hasMany(() => Post, 'blogId', { onDelete: 'restrict' }) } });
defineModel(Post, {
  version: true,
  timestamps: true,
  softDelete: true,
  relations: {
    blog: belongsTo(() => Blog, 'blogId', { cascade: false }),
    replies: hasMany(() => Reply, 'postId', { onDelete: 'cascade' }),
    tags: manyToMany(() => Tag, { through: 'post_tag', foreignKey: 'postId', otherKey: 'tagId', onDelete: 'cascade' }),
  },
});
defineModel(Reply, {
  softDelete: 'hidden',
  relations: {
    post: belongsTo(() => Post, 'postId'),
    answers: hasMany(() => Reply, 'parentId', { onDelete: 'cascade' }),
  },
});
defineModel(Tag, { readOnly: true });

const eachEngine = modelTests({
  schema: `
    CREATE TABLE blog (id ID, name varchar(10));
    CREATE TABLE post (id ID, blog_id integer, title varchar(10), version integer NOT NULL, created_at INSTANT, updated_at INSTANT, deleted_at INSTANT);
    CREATE TABLE reply (id ID, post_id integer, parent_id integer, hidden boolean NOT NULL DEFAULT false);
    CREATE TABLE tag (id ID, name varchar(10));
    CREATE TABLE post_tag (post_id integer NOT NULL, tag_id integer NOT NULL);`,
  rows: `
    INSERT INTO blog VALUES (1, 'notes');
    INSERT INTO post (id, blog_id, title, version) VALUES (1, 1, 'one', 1), (2, 1, 'two', 1);
    INSERT INTO reply (id, post_id, parent_id) VALUES (1, 1, 3), (2, NULL, 1), (3, NULL, 2), (4, 2, NULL);
    INSERT INTO tag VALUES (1, 'news');
    INSERT INTO post_tag VALUES (1, 1), (2, 1);`,
  models: { blogs: Blog, posts: Post, replies: Reply, tags: Tag },
});

eachEngine('timestamps and the version are kept, and only when something is written', async ({ posts, sent }) => {
  const post = await posts.create({ title: 'new' }).save();
  expect(post).toMatchObject({ version: 1, createdAt: expect.any(Date), updatedAt: post.createdAt });
  expect(await sent(() => post.save())).toEqual([]);

  const one = await posts.get(1);
  expect(await sent(() => one.assign({ title: 'edited' }).save())).toEqual(['UPDATE post title, version, updated_at']);
  const held = { ...one };
  expect({ ...(await one.refresh()) }).toEqual({ ...held, version: 2 });
});

eachEngine('a stale version is refused, and a later query does not paper over it', async ({ posts, bare, lines }) => {
  const [changed, clean] = await posts.find({ orderBy: 'id' });
  changed.title = 'mine';
  await bare("UPDATE post SET title = 'theirs', version = 2");
  await posts.find();

  expect([changed.version, clean.version, clean.title]).toEqual([1, 2, 'theirs']);
  expect((await failure(changed.save())).code).toBe('STALE_RECORD');
  expect((await failure(changed.delete({ force: true }))).code).toBe('STALE_RECORD');
  expect(changed.changes()).toEqual({ title: { from: 'theirs', to: 'mine' } });
  expect(await lines('SELECT COUNT(*) FROM reply')).toEqual(['4']);
  await (await changed.refresh()).assign({ title: 'again' }).save();
  expect(await lines('SELECT title, version FROM post WHERE id = 1')).toEqual(['again 3']);
});

eachEngine('a version that comes back from a form is the one that is checked', async ({ posts, bare }) => {
  await bare('UPDATE post SET version = 2');
  expect((await failure((await posts.get(1)).assign({ title: 'late', version: '1' }).save())).code).toBe(
    'STALE_RECORD',
  );
});

eachEngine(
  'a soft-deleted record is left out everywhere, until it is restored',
  async ({ orm, blogs, posts, replies, lines }) => {
    const blog = await blogs.get(1, { include: { posts: true } });
    const post = blog.posts[1];
    await post.delete();

    expect(ids(blog.posts)).toEqual([1]);
    expect(await lines('SELECT id FROM post WHERE deleted_at IS NOT NULL')).toEqual(['2']);
    expect([await posts.count(), await posts.count({ withDeleted: true }), await replies.count()]).toEqual([1, 2, 3]);
    expect((await failure(posts.get(2))).code).toBe('NOT_FOUND');
    expect(await blogs.exists({ where: { posts: op.some({ title: 'two' }) } })).toBe(false);
    orm.clear();
    expect(ids((await blogs.get(1, { include: { posts: true } })).posts)).toEqual([1]);
    expect(ids((await blogs.get(1, { include: { posts: { withDeleted: true } } })).posts)).toEqual([1, 2]);

    await posts.restore(await posts.get(2, { withDeleted: true }));
    expect(await posts.count()).toBe(2);
  },
);

eachEngine('a cascade goes to any depth, round a cycle, and runs hooks', async ({ orm, posts, lines }) => {
  const gone = [];
  orm.on('afterDelete', ({ record }) => gone.push(`${record.constructor.name} ${record.id}`));
  await posts.delete(await posts.get(1), { force: true });
  expect(gone.sort()).toEqual(['Post 1', 'Reply 1', 'Reply 2', 'Reply 3']);
  expect([await lines('SELECT id FROM reply'), await lines('SELECT post_id FROM post_tag')]).toEqual([['4'], ['2']]);
});

eachEngine('restrict refuses while there are children', async ({ blogs, posts, lines }) => {
  const blog = await blogs.get(1);
  expect(await failure(blog.delete())).toMatchObject({
    code: 'FOREIGN_KEY_VIOLATION',
    message: expect.stringContaining('Blog.posts'),
  });
  await posts.deleteWhere({ blogId: 1 }, { force: true });
  await blog.delete();
  expect(await lines('SELECT id FROM blog')).toEqual([]);
});

eachEngine(
  'a relation that does not cascade, and a readOnly model, are not written',
  async ({ posts, tags, blogs, sent }) => {
    const post = await posts.get(1, { include: { blog: true, tags: true } });
    post.blog.name = post.tags[0].name = 'edited';
    expect(await sent(() => post.save())).toEqual([]);
    for (const write of [
      post.tags[0].save(),
      post.tags[0].delete(),
      tags.create({}).save(),
      tags.insertMany([{}]),
      tags.deleteWhere({ id: 1 }),
    ].map(failure)) {
      expect((await write).code).toBe('READ_ONLY');
    }
    post.blog = blogs.create({});
    expect((await failure(post.save())).message).toContain('Save that record first');
  },
);

eachEngine('bulk writes keep the version and the timestamps, and delete softly', async ({ posts, lines }) => {
  await posts.updateWhere({ id: 1 }, { title: 'bulk' });
  await posts.upsert([
    { id: 1, title: 'upserted' },
    { id: 3, title: 'three' },
  ]);
  await posts.deleteWhere({ id: 2 });
  expect(await lines('SELECT id, version FROM post WHERE updated_at IS NOT NULL ORDER BY id')).toEqual([
    '1 3',
    '2 2',
    '3 1',
  ]);
  expect(await lines('SELECT id FROM post WHERE created_at IS NOT NULL')).toEqual(['3']);
  expect(await posts.updateWhere({ id: 2 }, { title: 'hidden' })).toEqual({ affectedRows: 0 });
});
