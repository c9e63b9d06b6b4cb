import { invalidQuery } from '@tenon/errors';
import {
  assignData,
  type AssignOptions,
  type Changes,
  changesOf,
  type Data,
  peekRelated,
  readAllowList,
  type RelatedValue,
  setRelated,
  stateOf,
  toJSON,
  type UnlistedName,
  type UnlistedValue,
} from '@tenon/model-core';
import { definitionOfRecord } from '@tenon/model-mapping';
import type { Models } from './models';
import type { DeleteOptions, RelatedOptions, Repository } from './repository';

/** An optional base class, which gives records the repository's calls as methods. */
export abstract class Model {
  /** Writes the changes in this record, and in every related record that is loaded from it. */
  async save(): Promise<this> {
    await repositoryOf(this).save(this);
    return this;
  }

  async saveOne(): Promise<this> {
    await repositoryOf(this).saveOne(this);
    return this;
  }

  async delete(options?: DeleteOptions): Promise<void> {
    await repositoryOf(this).delete(this, options);
  }

  async refresh(): Promise<this> {
    await repositoryOf(this).refresh(this);
    return this;
  }

  assign(data: Data<this>, options?: AssignOptions | readonly string[]): this;
  /** For the class's own methods, where `this` is not yet known and `Data` cannot be worked out. */
  assign<Name extends keyof this>(data: Pick<this, Name>, options?: AssignOptions | readonly string[]): this;
  assign(data: unknown, options?: AssignOptions | readonly string[]): this {
    assignData(this, stateOf(this)?.unit, data, readAllowList(options));
    return this;
  }

  /** Loads the relation if need be. */
  getRelated<Name extends keyof this & string>(name: Name, options?: RelatedOptions): Promise<RelatedValue<this, Name>>;
  getRelated<Value = never>(name: UnlistedName<this, Value>, options?: RelatedOptions): Promise<UnlistedValue<Value>>;
  async getRelated(name: string, options?: RelatedOptions): Promise<unknown> {
    return repositoryOf(this).getRelated<unknown>(this, name, options);
  }

  /** Reads a relation without loading it or calling an accessor of the same name. `undefined` if it is not loaded. */
  peekRelated<Name extends keyof this & string>(name: Name): RelatedValue<this, Name> | undefined;
  peekRelated<Value = never>(name: UnlistedName<this, Value>): UnlistedValue<Value> | undefined;
  peekRelated(name: string): unknown {
    return peekRelated(this, name);
  }

  setRelated(name: string, value: object | null | undefined): void {
    setRelated(this, name, value);
  }

  /** What a save would write. In an after-hook, what it has just written. */
  changes(): Changes<this> {
    return changesOf(this) as Changes<this>;
  }

  /** The loaded graph as a tree, without hidden fields. */
  toJSON(): Record<string, unknown> {
    return toJSON.call(this);
  }
}

function repositoryOf(record: object): Repository<object> {
  const { model, name } = definitionOfRecord(record);
  const owner = stateOf(record)?.unit.owner;
  if (owner) return (owner as Models).repository(model);
  throw invalidQuery(
    `This ${name} was made with \`new\`, and knows no database. Make it with repository.create(), or save it with repository.save(record).`,
  );
}
