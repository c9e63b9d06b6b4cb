import { context, SpanKind, SpanStatusCode, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base';
import { defineModel } from '@tenon/repository';
import { eachEngine } from '@tenon/testing';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { createOrm, kernelOf } from '..';
import type { OrmOptions } from '../index';

afterEach(() => void vi.restoreAllMocks());

async function ormFor(options: OrmOptions) {
  const orm = await createOrm(options);
  onTestFinished(() => orm.close());
  return orm;
}

function startSdk() {
  const exporter = new InMemorySpanExporter();
  trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }));
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  onTestFinished(() => [trace, context].forEach((api) => api.disable()));
  return exporter;
}

eachEngine(
  "with an SDK started, each statement is a client span of its caller's",
  async ({ engine, serverUrl, name, bare }) => {
    const exporter = startSdk();
    await bare('CREATE TABLE note (id INTEGER PRIMARY KEY, body VARCHAR(20))');
    const orm = await ormFor({
      servers: { main: serverUrl },
      tenants: [{ id: 'acme', database: name }],
      profiler: true,
    });

    const parent = await trace.getTracer('test').startActiveSpan('request', (span) =>
      orm.withTenant('acme', async () => {
        const insert = () => orm.db.execute("INSERT INTO note (id, body) VALUES (?, 'secret')", [1]);
        await insert();
        await orm.db.fetchAll('SELECT COUNT(*) FROM note');
        await insert().catch(() => undefined);
        return span;
      }),
    );

    const spans = exporter
      .getFinishedSpans()
      .filter((span) => span.parentSpanContext?.spanId === parent.spanContext().spanId);
    expect(spans).toMatchObject([
      {
        name: 'INSERT note',
        kind: SpanKind.CLIENT,
        attributes: { 'db.query.text': 'INSERT INTO note (id, body) VALUES (?, ?)' },
      },
      {
        name: 'SELECT note',
        attributes: { 'db.operation.name': 'SELECT', 'db.collection.name': 'note', 'db.response.returned_rows': 1 },
      },
      { status: { code: SpanStatusCode.ERROR }, attributes: { 'error.type': 'UNIQUE_VIOLATION' } },
    ]);
    expect(spans[2]!.attributes).toMatchObject({
      'db.system.name': expect.stringMatching(
        { postgres: /^postgresql$/, mysql: /^(mysql|mariadb)$/, sqlite: /^sqlite$/ }[engine],
      ),
      'db.namespace': name,
      'db.response.status_code': { postgres: '23505', mysql: '1062', sqlite: 'SQLITE_CONSTRAINT_PRIMARYKEY' }[engine],
      'tenon.tenant': 'acme',
    });
    expect('server.port' in spans[0]!.attributes).toBe(engine !== 'sqlite');
    expect(JSON.stringify(spans.map(({ attributes, status }) => [attributes, status]))).not.toContain('secret');
  },
);

test('without an SDK, or with tracing off, statements pay for nothing', async () => {
  expect(kernelOf(await ormFor({ url: 'sqlite::memory:' })).events.tracer).toBeUndefined();
  const early = await ormFor({ url: 'sqlite::memory:', tracing: true });
  const exporter = startSdk();
  expect(kernelOf(await ormFor({ url: 'sqlite::memory:', tracing: false })).events.tracer).toBeUndefined();

  await early.db.fetchAll('SELECT 1');
  expect(exporter.getFinishedSpans()).toHaveLength(1);
});

test('metrics count statements of every kind, with or without listeners', async () => {
  const orm = await ormFor({ url: 'sqlite::memory:', profiler: { sampleRate: 0 } });
  await orm.db.fetchAll('SELECT 1');
  for await (const row of orm.db.stream('SELECT 1 AS one')) expect(row).toEqual({ one: 1 });
  orm.on('afterQuery', () => undefined);
  await orm.db.transaction(() => orm.db.fetchAll('SELECT * FROM nowhere')).catch(() => undefined);

  const lines = orm.metrics().split('\n');
  expect(lines).toEqual(
    expect.arrayContaining([
      '# TYPE tenon_statement_duration_seconds histogram',
      'tenon_statement_duration_seconds_bucket{server="default",le="16.384"} 3',
      'tenon_statement_duration_seconds_count{server="default"} 3',
      'tenon_statement_errors_total{server="default"} 1',
      'tenon_connections{server="default",state="idle"} 1',
    ]),
  );
  expect(lines.filter((line) => !/^(# (HELP|TYPE) \w+ .+|\w+(\{(\w+="[^"]*",?)+\})? [\d.e-]+|)$/.test(line))).toEqual(
    [],
  );
});

test('by default a busy second keeps 20 profiles', async () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => void vi.useRealTimers());
  const orm = await ormFor({ url: 'sqlite::memory:', profiler: { slowMs: 60_000 } });
  const recorder = kernelOf(orm).recorder!;

  for (let second = 0; second < 2; second++) {
    for (let request = 0; request < 100; request++) await orm.run(() => orm.db.fetchAll('SELECT 1'));
    vi.advanceTimersByTime(1000);
  }
  await recorder.flush();
  expect(await recorder.store.summaries()).toHaveLength(40);
  expect(recorder.sampler.rate).toBe(0.2);
});

test('each minute has its own report, with a bounded number of shapes', async () => {
  const clock = vi.spyOn(Date, 'now').mockReturnValue(1000 * 60_000);
  const orm = await ormFor({ url: 'sqlite::memory:', profiler: true });
  const recorder = kernelOf(orm).recorder!;

  for (let at = 0; at < 600; at++) await orm.db.fetchAll(`SELECT 1 AS column_${at}`);
  clock.mockReturnValue(1001 * 60_000);
  await recorder.flush();
  await orm.db.fetchAll('SELECT 2');
  await recorder.flush();

  const [[first], [second]] = await Promise.all([recorder.store.reports(1000), recorder.store.reports(1001)]);
  expect(first!.shapes).toHaveLength(501);
  expect(first!.shapes.at(-1)!.latencies.buckets.reduce((sum, [, count]) => sum + count, 0)).toBe(100);
  expect(second!.shapes).toMatchObject([{ sql: 'SELECT ?' }]);
});

test.each([
  [{ sampleRate: 50 }, /"sampleRate" of profiler must be a number from 0 to 1/],
  [{ samplerate: 1 }, /Did you mean "sampleRate"/],
  [{ keep: 0 }, /"keep" of profiler must be a whole number/],
  ['often', /"profiler" of createOrm must be true, false or an object/],
])('the option profiler refuses %j', async (profiler, message) => {
  await expect(createOrm({ url: 'sqlite::memory:', profiler } as never)).rejects.toThrow(message);
});

test('the options may be text, as an INI file gives them', async () => {
  const withProfiler = (profiler: unknown) => ormFor({ url: 'sqlite::memory:', profiler } as never);

  expect(kernelOf(await withProfiler({ sampleRate: '0.25', params: 'true' })).recorder!.settings).toMatchObject({
    sampleRate: 0.25,
    params: true,
  });
  const off = await withProfiler('false');
  expect(() => off.metrics()).toThrow(/Set profiler: true/);
});

test('a cold look-up of a schema is a miss, and warming is not', async () => {
  class Note {}
  defineModel(Note, {});
  const orm = await ormFor({ url: 'sqlite::memory:', profiler: true });
  const misses = () => orm.metrics().match(/lookups_total\{result="miss"\} (\d+)/)?.[1];
  await orm.db.execute('CREATE TABLE note (id INTEGER PRIMARY KEY)');

  await orm.metadata.warm();
  await orm.repository(Note).count();
  expect(misses()).toBe('0');

  await orm.metadata.invalidate();
  await orm.repository(Note).count();
  expect(misses()).toBe('1');
});
