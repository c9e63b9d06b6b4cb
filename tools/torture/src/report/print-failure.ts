import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Round } from '../round/run-round';
import { formatAnomalies, formatHistory, formatSettings } from './format-round';

const MAX_LINES = 40;

/** Prints a failed round. Of a long history it prints the end, and writes the whole to a file. */
export function printFailure(round: Round): void {
  const history = formatHistory(round.history);
  console.log(`\nThe shortest history found (${formatSettings(round)}):\n`);
  if (history.length > MAX_LINES) {
    const file = join(mkdtempSync(join(tmpdir(), 'tenon-torture-')), 'history.txt');
    writeFileSync(file, `${history.join('\n')}\n`);
    console.log(`  The last ${MAX_LINES} of the ${history.length} lines in ${file}:`);
  }
  console.log([...history.slice(-MAX_LINES), '', ...formatAnomalies(round.anomalies), ''].join('\n'));
}
