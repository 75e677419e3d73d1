import { defineConfig } from "vitest/config";

export default defineConfig({
  // Tests name the source and get the build: it is what ships, and through Vite's module wrappers the solver is far slower.
  resolve: {
    alias: [
      { find: /^(?:\.\.\/)+((?:common|drivers|src)\/.*)\.ts$/, replacement: `${import.meta.dirname}/dist/$1.js` },
    ],
  },
  test: {
    include: ["test/**/*.test.js"],
    globalSetup: ["test/support/build.js"],
    setupFiles: ["test/support/each-file.js"],
    server: { deps: { external: [/\/dist\//] } },
    testTimeout: 120_000,
    maxWorkers: 2,
  },
});
