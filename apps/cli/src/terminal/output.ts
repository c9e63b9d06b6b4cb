import { Console } from 'node:console';
import { messageOf, TenonError } from '@tenon/errors';
import type { SingleBar } from 'cli-progress';

export interface ProgressBar {
  readonly update: (done: number, total: number) => void;
  readonly stop: () => void;
}

/** Results go to standard output, and everything else to standard error. */
export class Output {
  #printed = false;
  #bar: SingleBar | undefined;

  constructor(readonly json: boolean) {
    // A config file or a migration may log too.
    if (json) globalThis.console = new Console(process.stderr);
    // A reader such as `head` may leave early.
    for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
    process.removeAllListeners('warning').on('warning', ({ message }) => this.say(`Warning: ${message}`));
  }

  /** The command's result: `document` with --json, else `text`. Only the first document is printed. */
  result(document: unknown, text: () => string): void {
    this.#bar?.stop();
    if (this.json && this.#printed) return;
    this.#printed = true;
    process.stdout.write(`${this.json ? JSON.stringify(document, withBigints, 2) : text()}\n`);
  }

  say(line: string): void {
    process.stderr.write(`${this.#bar?.isActive ? '\r\x1b[K' : ''}${withoutPasswords(line)}\n`);
  }

  error(error: unknown): void {
    this.#bar?.stop();
    const code = error instanceof TenonError ? error.code : undefined;
    const message = withoutPasswords(messageOf(error)).replace(/\s*\n\s*/g, ' ');
    this.say(`${code ?? 'Error'}: ${message}`);
    if (this.json) this.result({ error: { code: code ?? null, message } }, () => message);
  }

  /** Draws nothing unless standard error is a terminal. */
  async progress(label: string): Promise<ProgressBar> {
    if (!process.stderr.isTTY) return { update: () => undefined, stop: () => undefined };
    const { SingleBar, Presets } = await import('cli-progress');
    const format = `${label} {bar} {value}/{total}`;
    const bar = (this.#bar = new SingleBar({ format, clearOnComplete: true, linewrap: true }, Presets.shades_classic));
    return {
      update: (done, total) => {
        if (!bar.isActive) bar.start(total, done);
        bar.setTotal(total);
        bar.update(done);
      },
      stop: () => bar.stop(),
    };
  }
}

const withBigints = (_key: string, value: unknown): unknown => (typeof value === 'bigint' ? String(value) : value);

const withoutPasswords = (text: string): string =>
  text.replace(/(:\/\/[^:/\s]*:)\S*@/g, '$1***@').replace(/([?&]password=)[^&\s']+/gi, '$1***');
