import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';

export default defineConfig({
  // The admin may be mounted under any path, which it states in a <base> element.
  base: './',
  plugins: [react()],
  build: {
    // The first versions with `light-dark()`, on which the themes rest.
    target: ['chrome123', 'firefox120', 'safari17.5'],
    // The content security policy refuses fonts that are inlined.
    assetsInlineLimit: 0,
    license: { fileName: 'licenses.md' },
    reportCompressedSize: false,
    // React Flow has directives for the React Compiler, which is not used here.
    rolldownOptions: { checks: { moduleLevelDirective: false } },
  },
});
