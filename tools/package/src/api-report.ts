import { parseArgs } from 'node:util';
import { reportApi } from './api/report-api';
import { buildDist } from './build/build-dist';
import { script } from './run';
import { CHECKOUT } from './workspace';

script(async () => {
  const { values } = parseArgs({ options: { check: { type: 'boolean' } } });
  await buildDist(CHECKOUT, 'full');
  const changed = reportApi(CHECKOUT, values.check ? 'check' : 'write');
  if (changed.length === 0) console.log('The API report is up to date.');
  else if (!values.check) console.log(`Wrote ${changed.join(', ')}.`);
  else
    throw new Error(`Out of date: ${changed.join(', ')}. Run "npm run api:report", review the change and commit it.`);
});
