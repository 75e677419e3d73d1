import fc from "fast-check";
import { beforeEach } from "vitest";
import { scratch } from "./scratch.js";

fc.configureGlobal({ seed: 1 });

// What one test leaves marked on a port must not reach another test, nor the developer's own bench.
beforeEach(() => {
  process.env.ANECHOIC_STATE_DIR = scratch();
});
