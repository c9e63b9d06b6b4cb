import { storedValue } from './stored-value';

export const token = storedValue('token');

/** Keeps the token of a sign-in link, and takes it out of the address and the history. */
export function adoptTokenInAddress(): boolean {
  const given = new URLSearchParams(location.hash.slice(1).replaceAll('+', '%2B')).get('token');
  if (!given) return false;
  token.set(given);
  history.replaceState(null, '', location.pathname + location.search);
  return true;
}
