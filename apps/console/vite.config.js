import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';

const inWorkspace = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const { paths } = JSON.parse(readFileSync(inWorkspace('tsconfig.base.json'), 'utf8')).compilerOptions;

/** Vite gathers the licences of the code that it bundles, but not that of a font. */
const fontLicence = {
  name: 'font-licence',
  generateBundle() {
    const source = readFileSync(new URL(import.meta.resolve('@fontsource-variable/inter/LICENSE')));
    this.emitFile({ type: 'asset', fileName: 'LICENSE-Inter.txt', source });
  },
};

export default defineConfig({
  plugins: [fontLicence],
  // Relative addresses, so that it also works behind a proxy that adds a prefix.
  base: './',
  // To the sources: package.json would lead to dist/, and make this build wait for the others.
  resolve: {
    alias: [
      ...Object.entries(paths).map(([name, [path]]) => ({
        find: new RegExp(`^${name}$`),
        replacement: inWorkspace(path),
      })),
      // The language reads CSV, and the build for Node needs its Buffer as soon as it loads.
      { find: /^csv-parse\/sync$/, replacement: 'csv-parse/browser/esm/sync' },
    ],
  },
  build: {
    outDir: inWorkspace('dist/apps/console'),
    emptyOutDir: true,
    assetsInlineLimit: 0,
    reportCompressedSize: false,
    // The largest is the PDF reader, which only a PDF loads.
    chunkSizeWarningLimit: 2000,
    // Libraries mark their modules "use client", which means nothing without a React server.
    rolldownOptions: { onwarn: (warning, warn) => warning.code === 'MODULE_LEVEL_DIRECTIVE' || warn(warning) },
    license: { fileName: 'LICENSES.md' },
  },
  server: { proxy: { '^/(api/|dsl/|sign-in.json)': process.env.BYLAW_URL ?? 'http://127.0.0.1:8000' } },
});
