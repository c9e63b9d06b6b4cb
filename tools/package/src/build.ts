import { parseArgs } from 'node:util';
import { buildDist } from './build/build-dist';
import { script } from './run';
import { CHECKOUT } from './workspace';

script(async () => {
  const { values } = parseArgs({ options: { quick: { type: 'boolean' } } });
  await buildDist(CHECKOUT, values.quick ? 'quick' : 'full');
});
