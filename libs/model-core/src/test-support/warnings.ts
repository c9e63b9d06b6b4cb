import { onTestFinished } from 'vitest';

/** Gives a function that lists the messages of Tenon's warnings since this call. */
export function watchWarnings() {
  const seen = [];
  const note = ({ name, message }) => void (name === 'TenonWarning' && seen.push(message));
  process.on('warning', note);
  onTestFinished(() => void process.off('warning', note));
  return async () => (await new Promise(setImmediate), seen);
}
