import { invalidConfig, messageOf } from '@tenon/errors';

/** Loads a driver on first use, so that a program pays only for the engines that it talks to. */
export async function loadDriver<Driver>(name: string, load: () => Promise<{ default: Driver }>): Promise<Driver> {
  try {
    return (await load()).default;
  } catch (cause) {
    throw invalidConfig(
      `The driver ${name} cannot be loaded. Run \`npm install ${name}\`. (${messageOf(cause).split('\n')[0]})`,
      { cause },
    );
  }
}
