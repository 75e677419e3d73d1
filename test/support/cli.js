import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { formatBench } from "../../src/formats/bench-file.ts";
import { root } from "./needs.js";

/** Starts a program that is ended with the test. */
export function start(program, args, options = {}) {
  const child = spawn(program, args, options);
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
  const done = once(child, "close").then(([status]) => ({ status, ...output }));
  onTestFinished(async () => {
    child.kill("SIGKILL");
    await done;
  });
  return { child, output, done };
}

/** A command line is split at spaces; what follows it is passed as it is. */
export function startCli(cwd, line, ...args) {
  return start(process.execPath, [join(root, "dist/src/cli/main.js"), ...line.split(" "), ...args], { cwd });
}

export const cli = (cwd, line, ...args) => startCli(cwd, line, ...args).done;

export async function cliJson(cwd, line, ...args) {
  const result = await cli(cwd, line, ...args, "--json");
  return { ...result, json: JSON.parse(result.stdout) };
}

export function writeBench(folder, bench) {
  writeFileSync(join(folder, "bench.toml"), formatBench(bench));
}
