import type { DdlContext } from '../../base/ddl';
import { sameList } from '../../schema/descriptions';
import { claimName } from '../../schema/generated-names';
import { matchesNativeType, decimalModifiers, modifiers } from '../../schema/native-type';
import type { ValueType } from '../../schema/schema-model';
import { postgresValueType } from '../syntax/postgres-types';

const PLAIN: Partial<Record<ValueType['type'], string>> = {
  float: 'real',
  double: 'double precision',
  json: 'jsonb',
  binary: 'bytea',
};

const IS_NAME = /^(?:"(?:[^"]|"")+"|[\w.])+$/;

interface Quoting {
  readonly name: (name: string) => string;
  readonly string: (text: string) => string;
}

/** Writes the types of one plan's columns as SQL, and collects the statements that create missing enums and domains. */
export class DeclaredTypes {
  readonly statements: string[] = [];
  readonly #known: Map<string, readonly string[] | null>;

  constructor(
    { types }: DdlContext,
    private readonly qualifier: string,
    private readonly quote: Quoting,
  ) {
    this.#known = new Map(types);
  }

  /** @param place The table and the column, to name a new enum after. */
  spell(wanted: ValueType, place: readonly string[]): string {
    const { type, nativeType, size, scale, domain, element } = wanted;
    if (domain && nativeType && this.#fits(wanted, domain.baseType)) return this.#domain(wanted, place);
    if (type === 'enum') return this.#enum(domain ? { ...wanted, nativeType: domain.baseType } : wanted, place);
    if (element) return `${this.spell(element, place)}[]`;
    if (nativeType && !domain && this.#fits(wanted, nativeType)) return nativeType;
    switch (type) {
      case 'char':
        return `character${modifiers(size ?? 1)}`;
      case 'varchar':
        return `character varying${modifiers(size)}`;
      case 'decimal':
        return `numeric${decimalModifiers(wanted)}`;
      case 'time':
      case 'timestamp':
        return `${type}${modifiers(scale)} ${wanted.withTimeZone ? 'with' : 'without'} time zone`;
      default:
        return PLAIN[type] ?? type;
    }
  }

  #fits(wanted: ValueType, nativeType: string): boolean {
    const spelt = postgresValueType(nativeType);
    if (wanted.type === 'enum' || wanted.type === 'other') return spelt.type === 'other' || wanted.type === 'other';
    return matchesNativeType(wanted, spelt) && (wanted.withTimeZone ?? !!spelt.withTimeZone) === !!spelt.withTimeZone;
  }

  #domain({ nativeType: name, domain, ...base }: ValueType, place: readonly string[]): string {
    if (!this.#known.has(name!)) {
      const baseType = this.spell({ ...base, nativeType: domain!.baseType }, place);
      const checks = domain!.checks.map((check) => ` CHECK (${check})`).join('');
      this.#create('DOMAIN', name!, `${baseType}${checks}`, null);
    }
    return name!;
  }

  #enum({ nativeType, values }: ValueType, place: readonly string[]): string {
    if (!values) return nativeType!;
    const usable = (name: string): boolean => !this.#known.has(name) || sameList(this.#known.get(name) ?? [], values);
    // If a type of this name has other members, other columns may use it. So it is kept, and a new name is chosen.
    let name =
      nativeType && IS_NAME.test(nativeType) && postgresValueType(nativeType).type === 'other' ? nativeType : undefined;
    for (const tried = new Set<string>(); name === undefined || !usable(name);) {
      const made = claimName(place, 'enum', tried);
      name = /^[a-z_][a-z\d_]*$/.test(made) ? made : this.quote.name(made);
    }
    if (!this.#known.has(name))
      this.#create('TYPE', name, `ENUM (${values.map(this.quote.string).join(', ')})`, values);
    return name;
  }

  #create(kind: string, name: string, body: string, members: readonly string[] | null): void {
    const qualified = name.replace(/"(?:[^"]|"")+"/g, '').includes('.');
    this.statements.push(`CREATE ${kind} ${qualified ? '' : this.qualifier}${name} AS ${body}`);
    this.#known.set(name, members);
  }
}
