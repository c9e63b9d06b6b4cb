import { randomBytes } from 'node:crypto';
import type { Output } from './output';

const SHORTEST_ADVISED = 16;

export interface AdminTokens {
  readonly token: string;
  readonly readOnlyToken: string | undefined;
  /** The address to print. It signs in if the token was made here; one that the user set stays out of logs. */
  readonly linkTo: (url: string) => string;
}

/** From the environment, since other users of a machine can read a command line. */
export function adminTokens(output: Output): AdminTokens {
  const [given, readOnlyToken] = ['TENON_ADMIN_TOKEN', 'TENON_ADMIN_READ_ONLY_TOKEN'].map((name) => {
    const token = process.env[name]?.trim() || undefined;
    if (token && token.length < SHORTEST_ADVISED)
      output.say(`Warning: ${name} is short enough to guess. Make one with \`openssl rand -hex 24\`.`);
    return token;
  });
  const token = given ?? randomBytes(24).toString('hex');
  return { token, readOnlyToken, linkTo: (url) => (given ? `${url}/` : `${url}/#token=${token}`) };
}
