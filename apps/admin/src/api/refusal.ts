import { messageOf, TenonError } from '@tenon/errors';

/** An answer other than success, which the admin has chosen itself. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
    readonly headers: Readonly<Record<string, string>> = {},
  ) {
    super(message);
  }
}

export const notFound = (message: string): Refusal => new Refusal(404, 'NOT_FOUND', message);

export const invalidRequest = (message: string): Refusal => new Refusal(400, 'INVALID_REQUEST', message);

/** Tenon's own messages hold no secret, but they may quote one from a migration, a lookup or `credentials`. */
export const withoutSecrets = (text: string): string =>
  text.replace(/\b[a-z][\w+]{0,30}:\/\/\S*|\bsqlite:\S+/gi, '(a URL)').replace(/\b(password|pwd)=\S+/gi, '$1=***');

/** As `CODE: message`. */
export const errorText = (error: unknown): string =>
  withoutSecrets(error instanceof TenonError ? `${error.code}: ${error.message}` : messageOf(error));

export const shownError = (error: string | null | undefined): string | null => (error ? withoutSecrets(error) : null);
