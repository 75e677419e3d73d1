import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { expect, onTestFinished } from "vitest";
import { referenceSlotsPath } from "../../src/emulator/emulator.ts";
import { cli } from "../support/cli.js";
import { onPath, testWith } from "../support/needs.js";
import { scratch } from "../support/scratch.js";

const QUIET = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];
const MARKUP = '</script><img src=x onerror="throw 1">';

testWith("Chromium", onPath("chromium"))(
  "reports draw their plots, fetch nothing, and keep users' text as text",
  async () => {
    const folder = scratch();
    await cli(folder, "init");
    await cli(folder, "predict --out p", referenceSlotsPath());
    await cli(folder, "import p.pattern.csv --notes", MARKUP);
    await cli(folder, "loop start", MARKUP, "--slots", referenceSlotsPath());
    await cli(folder, "loop add", MARKUP, "--pattern", "1", "--sparams", "p.s2p");
    await cli(folder, "report --out loop.html", MARKUP);
    await cli(folder, "report 1 --mask design.toml --out run.html");

    const browser = await chromium.launch({ executablePath: onPath("chromium"), args: QUIET });
    onTestFinished(() => browser.close());
    for (const [name, plots] of [
      ["loop.html", 2],
      ["run.html", 1],
    ]) {
      const page = await browser.newPage();
      const [url, events] = [pathToFileURL(join(folder, name)).href, []];
      page.on("pageerror", (error) => events.push(error)).on("request", (request) => events.push(request.url()));
      await page.goto(url);
      expect(await page.innerText("body")).toContain(MARKUP);
      expect(await page.locator(".banner.pass").count()).toBe(1);
      const bluePixels = await page.$$eval("canvas", (canvases) =>
        canvases.map((canvas) => {
          const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
          return new Uint32Array(data.buffer).filter((pixel) => pixel === 0xffb27200).length;
        }),
      );
      expect(bluePixels.map((count) => count > 100)).toEqual(Array(plots).fill(true));
      expect(events).toEqual([url]);
    }
  },
);
