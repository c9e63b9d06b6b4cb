import { Inject } from '@nestjs/common';
import { invalidConfig } from '@tenon/errors';
import { Orm } from '@tenon/orm';
import { readTransactionOptions, type TransactionOptions } from '@tenon/transaction-manager';

// NestJS injects each instance with its own application's ORM, so no registry of ORMs is needed.
const ORM = Symbol('Orm for @Transactional');

type AsyncMethod = (...args: never[]) => Promise<unknown>;

/** Runs the method in a transaction of the current tenant, or in a savepoint when one is open. */
export function Transactional(
  options?: TransactionOptions,
): <Method extends AsyncMethod>(
  target: object,
  key: string | symbol,
  descriptor: TypedPropertyDescriptor<Method>,
) => void {
  readTransactionOptions(options);
  return (target, key, descriptor) => {
    const method = descriptor?.value;
    if (typeof method !== 'function' || typeof target === 'function') {
      throw invalidConfig('@Transactional() goes on an instance method of a provider or a controller.');
    }
    Inject(Orm)(target, ORM);

    async function transactional(this: { [ORM]?: Orm } | undefined, ...args: never[]): Promise<unknown> {
      const orm = this?.[ORM];
      if (!orm) throw notInjected(`${target.constructor.name}.${String(key)}`);
      return orm.run(() => orm.db.transaction(() => method!.apply(this, args), options));
    }
    descriptor.value = withMetadataOf(method, transactional);
  };
}

/**
 * Copies the method's metadata to its wrapper, since routes, guards and schedules are stored on the function itself.
 */
function withMetadataOf<Method extends AsyncMethod>(method: Method, wrapper: AsyncMethod): Method {
  for (const key of Reflect.getOwnMetadataKeys(method)) {
    Reflect.defineMetadata(key, Reflect.getOwnMetadata(key, method), wrapper);
  }
  return Object.defineProperties(wrapper, { name: { value: method.name }, length: { value: method.length } }) as Method;
}

const notInjected = (method: string): Error =>
  invalidConfig(
    `${method} is @Transactional(), and was called on an object that NestJS did not construct. ` +
      'Provide its class rather than a value or a factory, or call orm.db.transaction(fn) in the method.',
  );
