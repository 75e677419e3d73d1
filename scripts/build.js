// Compiles the package into dist/, and bundles the report's script and style.
import { execFileSync } from "node:child_process";
import { chmodSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const require = createRequire(import.meta.url);
const inPackage = (name, path) => join(dirname(require.resolve(`${name}/package.json`)), path);

rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, [inPackage("typescript", "bin/tsc")], { stdio: ["ignore", 2, 2] });
chmodSync("dist/src/cli/main.js", 0o755);

await build({
  entryPoints: ["src/report/page/page.ts", "src/report/page/page.css"],
  outdir: "dist/report",
  bundle: true,
  minify: true,
  target: "es2020",
  // Every report carries a copy of uPlot, so it carries its licence too.
  banner: { js: `/* uPlot\n${readFileSync(inPackage("uplot", "LICENSE"), "utf8")}*/` },
});
