import { z } from 'zod';
import { ApiError } from './answers';
import { type RouteDescription, ROUTES } from './routes';

export function openApiDocument(version: string): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const [route, description] of Object.entries<RouteDescription>(ROUTES)) {
    const [method, path] = route.split(' ') as [string, string];
    (paths[path.replace(/:(\w+)/g, '{$1}')] ??= {})[method.toLowerCase()] = operationOf(path, description);
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Tenon admin', version },
    // Relative to this document, wherever the admin is mounted.
    servers: [{ url: '..' }],
    security: [{ token: [] }],
    paths,
    components: {
      securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
      responses: { Error: { description: 'The cause and the remedy', content: contentOf(ApiError, 'output') } },
    },
  };
}

function operationOf(path: string, { summary, query, body, status = 200, answer }: RouteDescription): object {
  const inPath = [...path.matchAll(/:(\w+)/g)].map(([, name]) => ({
    name,
    in: 'path',
    required: true,
    schema: { type: 'string' },
  }));
  const inQuery = Object.entries<z.ZodType>(query?.shape ?? {}).map(([name, schema]) => ({
    name,
    in: 'query',
    schema: schemaOf(schema, 'input'),
  }));
  return {
    summary,
    parameters: [...inPath, ...inQuery],
    ...(body && { requestBody: { required: true, content: contentOf(body, 'input') } }),
    ...(path === '/healthz' && { security: [] }),
    responses: {
      [status]: { description: 'Success', content: contentOf(answer, 'output') },
      default: { $ref: '#/components/responses/Error' },
    },
  };
}

const contentOf = (schema: z.ZodType, io: 'input' | 'output'): object => ({
  [schema instanceof z.ZodString ? 'text/plain' : 'application/json']: { schema: schemaOf(schema, io) },
});

function schemaOf(schema: z.ZodType, io: 'input' | 'output'): object {
  const { $schema: _dialect, ...rest } = z.toJSONSchema(schema, { io });
  return rest;
}
