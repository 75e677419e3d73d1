// Makes a checkout ready to run: installs the dependencies and builds, each only where it is out of date.
import { execFileSync, execSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const changedMs = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
// Set-up speaks on stderr, so that stdout holds only what the command itself prints.
const quiet = { stdio: ["ignore", 2, 2] };

if (
  changedMs("node_modules/.package-lock.json") < changedMs("package-lock.json") ||
  !changedMs("node_modules/typescript")
) {
  console.error("Installing dependencies. Where SQLite has to be compiled, this takes a few minutes.");
  execSync("npm ci --include=dev --no-audit --no-fund", quiet);
}

const sources = ["common", "drivers", "src", "scripts"].flatMap((folder) =>
  readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
);
const builtMs = changedMs("dist/report/page.js");
if ([...sources, "package-lock.json", "tsconfig.json"].some((path) => changedMs(path) > builtMs)) {
  execFileSync(process.execPath, ["scripts/build.js"], quiet);
}
