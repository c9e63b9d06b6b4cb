import type * as OpenTelemetry from '@opentelemetry/api';
import type { Route, Statement, StatementTrace, Tracer } from '@tenon/db-adapter';
import { invalidConfig, TenonError } from '@tenon/errors';
import { Shapes } from '../measuring/shapes';
import { codeOf } from '../measuring/timed-statement';

/** Where every copy of version 1 of the API keeps what an SDK has registered. */
const REGISTERED = Symbol.for('opentelemetry.js.api.1');
const OPERATION = /^[\s(]*([A-Za-z]+)/;
const TABLE =
  /^(?:(?:SELECT|DELETE)\b[^()]*?(?:\([^()]*\)[^()]*?)*?\bFROM|INSERT INTO|UPDATE) ["`]?(\w+)["`]?(?![\w.(])(?: |$)/i;

/**
 * A tracer that makes OpenTelemetry spans, or nothing.
 * @param wanted By default, they are wanted if an SDK has been started.
 */
export async function spanTracer(wanted: boolean | undefined): Promise<Tracer | undefined> {
  const started = (globalThis as { [REGISTERED]?: { trace?: unknown } })[REGISTERED]?.trace !== undefined;
  if (!(wanted ?? started)) return undefined;
  try {
    return new Spans(await import('@opentelemetry/api'));
  } catch (cause) {
    if (!wanted) return undefined;
    throw invalidConfig('The option tracing needs @opentelemetry/api. Run `npm install @opentelemetry/api`.', {
      cause,
    });
  }
}

/** One client span for each statement, by the semantic conventions for database calls. */
class Spans implements Tracer {
  readonly #shapes = new Shapes();
  readonly #tracer: OpenTelemetry.Tracer;

  constructor(private readonly api: typeof OpenTelemetry) {
    this.#tracer = api.trace.getTracer('tenon-orm');
  }

  statement(route: Route, statement: Statement): StatementTrace {
    const { sql, isSelect } = this.#shapes.of(statement.sql, route);
    const operation = OPERATION.exec(sql)?.[1]!.toUpperCase();
    const table = /\bJOIN\b/i.test(sql) ? undefined : TABLE.exec(sql)?.[1];
    const summary = operation && (table ? `${operation} ${table}` : operation);
    const span = this.#tracer.startSpan(summary ?? route.server.dialect.product, {
      kind: this.api.SpanKind.CLIENT,
      attributes: {
        ...placeOf(route),
        'db.operation.name': operation,
        'db.collection.name': table,
        'db.query.summary': summary,
        'db.query.text': sql,
        'tenon.tenant': route.tenant,
      },
    });
    return {
      // MariaDB is told from MySQL by its first connection.
      markSent: () => span.setAttribute('db.system.name', route.server.dialect.product),
      finish: (rowCount) => {
        if (isSelect) span.setAttribute('db.response.returned_rows', rowCount);
        span.end();
      },
      fail: (error) => {
        const type = codeOf(error);
        span.setAttributes({ 'error.type': type, 'db.response.status_code': statusOf(error) });
        span.setStatus({ code: this.api.SpanStatusCode.ERROR, message: type }).end();
      },
    };
  }
}

function placeOf({ server, database, namespace }: Route): OpenTelemetry.Attributes {
  const { adapter, dialect, settings } = server;
  const names = dialect.capabilities.namespaces === 'database' ? [namespace] : [database ?? settings.dbname, namespace];
  return {
    'db.system.name': dialect.product,
    'db.namespace': names.filter(Boolean).join('|') || undefined,
    ...(!adapter.embedded && {
      'server.address': settings.socket ?? settings.host ?? 'localhost',
      'server.port': settings.socket ? undefined : (settings.port ?? adapter.defaultPort),
    }),
  };
}

/** The engine's own number or code for the error. */
function statusOf(error: unknown): string | undefined {
  const { errno, code } = ((error instanceof TenonError && error.cause) || {}) as { errno?: number; code?: string };
  return errno !== undefined && errno > 0 ? String(errno) : code;
}
