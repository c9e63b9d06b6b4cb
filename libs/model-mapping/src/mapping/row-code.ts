import type { Definition } from '../definition/definition';
import type { Field } from './field';

/** The functions that run for every row, compiled for one mapping. A row is an array with one value for each field. */
export interface RowCode {
  /** Turns raw values into stored values, in place. `undefined` is a column that was not selected. */
  readonly toStored: (row: unknown[]) => void;
  readonly build: (row: unknown[]) => object;
  readonly buildPlain: (row: unknown[]) => object;
  /** Whether any field that can be updated differs from the row. */
  readonly differs: (record: object, row: unknown[]) => boolean;
}

export function rowCode(definition: Definition, fields: readonly Field[]): RowCode {
  try {
    return compiled(definition, fields);
  } catch (error) {
    if (!(error instanceof EvalError)) throw error;
    return interpreted(definition, fields);
  }
}

/** Relations that the constructor sets, as with `lines = []`. They are cleared, or they would look loaded. */
const presetRelations = ({ relations, sample }: Definition): Definition['relations'] =>
  relations.filter((relation) => relation.read(sample) !== undefined);

function compiled(definition: Definition, fields: readonly Field[]): RowCode {
  // Names come from the database, and enter the code only as JSON strings.
  const at = (field: Field): string => `record[${JSON.stringify(field.property)}]`;
  const each = (line: (field: Field, i: number) => string): string => fields.map(line).join('\n');
  const value = ({ codec }: Field, i: number): string => (codec.mutable ? `v === null ? null : d${i}(v)` : 'v');
  const source = `
    ${each((_, i) => `const f${i} = fields[${i}], d${i} = f${i}.codec.decode;`)}
    return {
      toStored(row) {
        let v;
        ${each(({ codec }, i) => (codec.mutable ? '' : `if ((v = row[${i}]) != null) row[${i}] = d${i}(v);`))}
      },
      build(row) {
        const record = new Model();
        let v;
        ${each((field, i) => {
          const unset = field.read(definition.sample) === undefined ? '' : ` else ${at(field)} = undefined;`;
          return `if ((v = row[${i}]) !== undefined) ${at(field)} = ${value(field, i)};${unset}`;
        })}
        ${presetRelations(definition)
          .map(({ index }) => `relations[${index}].write(record, undefined);`)
          .join('\n')}
        return record;
      },
      buildPlain(row) {
        const record = {};
        let v;
        ${each((field, i) => `if ((v = row[${i}]) !== undefined) record[${JSON.stringify(field.name)}] = ${value(field, i)};`)}
        return record;
      },
      differs(record, row) {
        let v;
        ${each((field, i) => {
          if (!field.updatable) return '';
          const read = field.shadowsMethod ? `f${i}.read(record)` : at(field);
          const unequal = field.codec.mutable ? `(v = ${read}, true)` : `(v = ${read}) !== row[${i}]`;
          return `if (${unequal} && f${i}.differs(v, row[${i}])) return true;`;
        })}
        return false;
      },
    };`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval
  const make = new Function('Model', 'fields', 'relations', `'use strict';${source}`) as (
    ...args: unknown[]
  ) => RowCode;
  return make(definition.model, fields, definition.relations);
}

/** For a process that forbids code generation. */
export function interpreted(definition: Definition, fields: readonly Field[]): RowCode {
  const preset = presetRelations(definition);
  return {
    toStored(row) {
      for (const field of fields)
        if (row[field.index] !== undefined) row[field.index] = field.toStored(row[field.index]);
    },
    build(row) {
      const record = new definition.model();
      for (const field of fields) {
        const stored = row[field.index];
        if (stored !== undefined || field.read(definition.sample) !== undefined)
          field.write(record, field.fromStored(stored));
      }
      for (const relation of preset) relation.write(record, undefined);
      return record;
    },
    buildPlain: (row) =>
      Object.fromEntries(
        fields
          .filter(({ index }) => row[index] !== undefined)
          .map((field) => [field.name, field.fromStored(row[field.index])]),
      ),
    differs: (record, row) =>
      fields.some((field) => field.updatable && field.differs(field.read(record), row[field.index])),
  };
}
