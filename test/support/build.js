/** Brings the build up to date, for a run of vitest by itself. */
export async function setup() {
  await import("../../scripts/setup.js");
}
