import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { builtProduct } from '@tenon/testing';
import { onTestFinished, vi } from 'vitest';

export interface RunOptions {
  readonly cwd?: string;
  readonly env?: NodeJS.ProcessEnv;
}

export interface Ended {
  readonly code: number | null;
  readonly stdout: string;
  readonly stderr: string;
  /** Standard output, which must be one JSON document. */
  json<T = Record<string, unknown>>(): T;
}

export interface Running {
  readonly process: ChildProcess;
  readonly ended: Promise<Ended>;
  /** Waits until it has printed this, on either stream. */
  printed(pattern: RegExp): Promise<RegExpExecArray>;
}

/** Starts the built `tenon` command. It is killed when the test ends. */
export async function startTenon(args: readonly string[], { cwd, env }: RunOptions = {}): Promise<Running> {
  const { cli } = await builtProduct();
  const child = spawn(process.execPath, [cli, ...args], { cwd, env: { ...process.env, ...env } });
  let [stdout, stderr] = ['', ''];
  child.stdout.setEncoding('utf8').on('data', (text: string) => (stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text: string) => (stderr += text));
  const ended = once(child, 'close').then(([code]): Ended => ({
    code,
    stdout,
    stderr,
    json: () => JSON.parse(stdout),
  }));
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await ended;
  });

  const find = (pattern: RegExp): RegExpExecArray => {
    const match = pattern.exec(stdout + stderr);
    if (!match) throw new Error(`tenon has not printed ${pattern}, only:\n${stdout}${stderr}`);
    return match;
  };
  return { process: child, ended, printed: (pattern) => vi.waitFor(() => find(pattern), { timeout: 40_000 }) };
}

/** Runs the built `tenon` command to its end. */
export async function runTenon(args: readonly string[], options?: RunOptions): Promise<Ended> {
  return (await startTenon(args, options)).ended;
}

/** A folder with these files, removed when the test ends. What is not text is written as JSON. */
export function projectWith(files: Record<string, unknown>): string {
  const folder = mkdtempSync(join(tmpdir(), 'tenon-project-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), typeof content === 'string' ? content : JSON.stringify(content));
  }
  return folder;
}
