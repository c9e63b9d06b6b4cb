import fc from 'fast-check';
import { expect, test } from 'vitest';
import { table } from '../test-support/table';
import { layOut } from './lay-out';
import { BOX, schemaGraph } from './schema-graph';

function rectangles(tables) {
  const graph = schemaGraph(tables);
  const { corners } = layOut(graph);
  return graph.boxes.map(({ name, height }) => ({ ...corners.get(name), height }));
}

test('every table gets a place of its own, whatever refers to what', () => {
  const schemas = fc
    .integer({ min: 1, max: 70 })
    .chain((size) =>
      fc.array(fc.uniqueArray(fc.nat(size - 1), { maxLength: 2 }), { minLength: size, maxLength: size }),
    );
  fc.assert(
    fc.property(schemas, (parents) => {
      const placed = rectangles(
        parents.map((own, at) =>
          table(
            `t${at}`,
            own.map((parent) => `t${parent}`),
          ),
        ),
      );
      const apart = (a, b) => Math.abs(a.x - b.x) >= BOX.width || a.y + a.height <= b.y || b.y + b.height <= a.y;
      return placed.every((a) => Number.isFinite(a.x + a.y) && placed.every((b) => a === b || apart(a, b)));
    }),
    { seed: 8, numRuns: 60 },
  );
});

test('a table is to the right of the one it refers to, whatever they are called', () => {
  const [parent, child] = rectangles([table('constructor'), table('__proto__', ['constructor', 'missing'])]);

  expect(child.x).toBeGreaterThan(parent.x + BOX.width);
});

test.each([
  ['a star', () => 0],
  ['a chain', (at) => at - 1],
])('500 tables in %s keep the shape of a window', (_shape, parentOf) => {
  const placed = rectangles(Array.from({ length: 500 }, (_, at) => table(`t${at}`, at ? [`t${parentOf(at)}`] : [])));
  const aspect = Math.max(...placed.map(({ x }) => x)) / Math.max(...placed.map(({ y }) => y));

  expect(aspect).toBeGreaterThan(1);
  expect(aspect).toBeLessThan(2);
});

test('a focus keeps the tables on either side of it and no others', () => {
  const chain = [table('a'), table('b', ['a']), table('c', ['b']), table('d', ['c']), table('e', ['d'])];

  expect(schemaGraph(chain, 'c').boxes.map(({ name }) => name)).toEqual(['b', 'c', 'd']);
});
