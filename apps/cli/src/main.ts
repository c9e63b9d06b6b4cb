#!/usr/bin/env node
import { run } from './run';

void run(process.argv.slice(2)).then(async (exitCode) => {
  const flushed = (stream: NodeJS.WriteStream): Promise<unknown> => new Promise((done) => stream.write('', done));
  await Promise.all([flushed(process.stdout), flushed(process.stderr)]);
  // A config file may have opened connections of its own, which would keep the process alive.
  process.exit(exitCode);
});
