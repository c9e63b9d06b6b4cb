import { script } from './run';
import { misplacedEngineNames } from './structure/engine-names';
import { folderCycles } from './structure/folder-cycles';
import { oversizedLibraries } from './structure/library-sizes';
import { readSourceFiles } from './structure/source-files';
import { CHECKOUT } from './workspace';

script(() => {
  const files = readSourceFiles(CHECKOUT);
  const problems = [folderCycles, oversizedLibraries, misplacedEngineNames].flatMap((rule) => rule(files));
  if (problems.length > 0) throw new Error(problems.join('\n\n'));
  console.log(`The structure of ${files.size} files is in order.`);
});
