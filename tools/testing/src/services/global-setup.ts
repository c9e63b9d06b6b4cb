import { hasSamples } from '../samples';
import { install, type Missing, missingPrograms, skipLines } from './missing';
import { obtainServer, SHARED_SERVERS } from './shared-servers';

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
