// The entry point of a worker process. Its argument is the folder from which to load `tenon-orm`.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type * as Tenon from 'tenon-orm';
import { defineModels } from '../workload/models';
import { Commands } from './commands';
import { failureOf } from './failure';
import type { Message, Request } from './protocol';

const send = (message: Message): Promise<void> => new Promise((resolve) => process.send!(message, () => resolve()));

const tenon = createRequire(join(process.argv[2]!, 'package.json'))('tenon-orm') as typeof Tenon;
defineModels(tenon);
const commands = new Commands(tenon, (invocation) => send({ type: 'log', invocation }));

process.on('message', ({ id, command, args }: Request) => {
  (commands[command] as (...args: unknown[]) => Promise<void>)(...args).then(
    () => send({ type: 'reply', id }),
    (error: unknown) => send({ type: 'reply', id, error: failureOf(error) }),
  );
});
process.on('disconnect', () => process.exit());
void send({ type: 'reply', id: 0 });
