import { bareQuery } from '../bare-driver';
import { hasSamples } from '../samples';
import { install, type Missing, missingPrograms, skipLines } from './missing';
import { obtainServer, SHARED_SERVERS } from './shared-servers';

async function noteMysqlProduct(env: NodeJS.ProcessEnv): Promise<void> {
  if (!env.TENON_TEST_MYSQL) return;
  const [row] = await bareQuery(env.TENON_TEST_MYSQL, 'SELECT VERSION() AS version');
  env.TENON_TEST_MYSQL_PRODUCT = String(row?.version).includes('MariaDB') ? 'mariadb' : 'mysql';
}

/** Leaves each server's variable set if the server can be had, and returns what stops the throwaway ones. */
export default async function setup(): Promise<() => Promise<void>> {
  const stops: (() => Promise<void>)[] = [];
  const teardown = async (): Promise<void> => void (await Promise.all(stops.map((stop) => stop())));

  try {
    const missing: Missing[] = [];
    for (const server of SHARED_SERVERS) {
      const obtained = await obtainServer(server, process.env);
      if (obtained?.stop) stops.push(obtained.stop);
      if (obtained) process.env[server.variable] = obtained.url;
      else missing.push({ what: server.name, remedy: `${install(server.debianPackage)}, or set ${server.variable}` });
    }
    await noteMysqlProduct(process.env);
    for (const line of skipLines([...missing, ...missingPrograms()], process.env)) console.warn(line);
  } catch (error) {
    await teardown();
    throw error;
  }

  if (!hasSamples) {
    console.warn('Skipping the tests that need Chinook and Sakila. Set TENON_TEST_SAMPLES: see docs/contributing.md.');
  }
  return teardown;
}
