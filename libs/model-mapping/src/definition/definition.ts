import { didYouMean, invalidModel, invalidQuery, kindOf, messageOf, quoted } from '@tenon/errors';
import { declarationsOf, type Declared } from './declarations';
import type { ModelClass } from './model-options';
import { RelationProperty } from './relation-property';

type Role = 'relation' | 'method' | 'getter';

const definitions = new WeakMap<object, Definition>();

/** What is known of a model without a database. */
export class Definition {
  readonly name: string;
  readonly options: Declared;
  readonly relations: readonly RelationProperty[];
  readonly hidden: ReadonlySet<string>;
  /** A new instance, to see what the constructor gives every record. */
  readonly sample: Readonly<Record<string, unknown>>;
  #roles: ReadonlyMap<string, Role> | undefined;

  constructor(readonly model: ModelClass) {
    this.name = model.name;
    this.options = declarationsOf(model);
    try {
      this.sample = new model() as Record<string, unknown>;
    } catch (error) {
      throw invalidModel(`${this.name} cannot be built with no arguments, as a model must: ${messageOf(error)}`);
    }
    const { relations = {}, columns, hidden = [] } = this.options;
    this.relations = Object.entries(relations).map(
      ([name, spec], index) => new RelationProperty(this, name, index, spec),
    );
    this.hidden = new Set([
      ...hidden,
      ...[...columns].flatMap(([name, column]) => (column && column.hidden ? name : [])),
    ]);
  }

  findRelation(name: string): RelationProperty | undefined {
    return this.relations.find((relation) => relation.name === name);
  }

  relation(name: string): RelationProperty {
    const relation = this.findRelation(name);
    if (relation) return relation;
    const names = this.relations.map((known) => known.name);
    const hint = didYouMean(String(name), names) || (names.length > 0 ? ` It has ${names.join(', ')}.` : '');
    throw invalidQuery(`${this.name} has no relation ${quoted(String(name))}.${hint}`);
  }

  /** Whether a name is a relation, a method or a read-only getter. `undefined` for a property that can be assigned. */
  roleOf(name: string): Role | undefined {
    return (this.#roles ??= this.#findRoles()).get(name);
  }

  #findRoles(): Map<string, Role> {
    const roles = new Map<string, Role>();
    for (let owner = this.sample as object | null; owner; owner = Object.getPrototypeOf(owner) as object | null) {
      for (const name of Object.getOwnPropertyNames(owner)) {
        const member = this.inherited(name) ?? { value: this.sample[name] };
        if (typeof member.value === 'function') roles.set(name, 'method');
        else if ('get' in member && !member.set) roles.set(name, 'getter');
      }
    }
    for (const { name } of this.relations) roles.set(name, 'relation');
    return roles;
  }

  /** What the class's prototypes have under this name: a method, a getter or a setter. */
  inherited(name: string): PropertyDescriptor | undefined {
    for (
      let owner = this.model.prototype as object | null;
      owner;
      owner = Object.getPrototypeOf(owner) as object | null
    ) {
      const descriptor = Object.getOwnPropertyDescriptor(owner, name);
      if (descriptor) return descriptor;
    }
    return undefined;
  }
}

export function definitionOf(model: ModelClass): Definition {
  const known = definitions.get(model);
  if (known) return known;
  if (typeof model !== 'function' || !model.prototype) {
    throw invalidModel(
      `A model is a class, not ${kindOf(model)}. If two files import each other, one may not have loaded yet.`,
    );
  }
  const definition = new Definition(model);
  definitions.set(model, definition);
  return definition;
}

/** A record may have a column named `constructor`, so its class is read from its prototype. */
export function definitionOfRecord(record: object): Definition {
  return definitionOf((Object.getPrototypeOf(record) as { constructor: ModelClass }).constructor);
}

export function forgetDefinition(model: object): void {
  definitions.delete(model);
}
