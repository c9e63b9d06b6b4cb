import { dirname } from 'node:path';

/** Nx lets nothing import an application, and the `tenon` command runs the other apps. The layer tags hold the order. */
export const createNodes = [
  '{apps,libs,tools}/*/package.json',
  (manifests) => manifests.map((file) => [file, { projects: { [dirname(file)]: { projectType: 'library' } } }]),
];
