import { readFileSync } from 'node:fs';
import { argv, stdout } from 'node:process';

const files = JSON.parse(readFileSync(argv[2], 'utf8')).testResults;
const tests = files.flatMap((file) => file.assertionResults);
const count = (list, status) => list.filter((each) => each.status === status).length;

// A file that cannot be loaded, or whose hook throws, fails without a failed test in it.
const brokenFiles = files.filter((file) => file.status === 'failed' && count(file.assertionResults, 'failed') === 0);
const [passed, failed] = [count(tests, 'passed'), count(tests, 'failed')];

stdout.write(`\n${passed} passed, ${failed + brokenFiles.length} failed, ${tests.length - passed - failed} skipped\n`);
