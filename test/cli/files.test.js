import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cli, cliJson } from "../support/cli.js";
import { shared, testWithShared } from "../support/needs.js";
import { SMALL_FILES } from "../support/samples.js";
import { scratch } from "../support/scratch.js";

test("a doubt is settled by a flag on import, and what was assumed stays with the run", async () => {
  const folder = scratch();
  writeFileSync(join(folder, "old.txt"), "0 1\n10 0.5\n20 0.01\n");
  expect(await cli(folder, "import old.txt")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/--level-unit/),
  });
  await cli(folder, "import old.txt --level-unit Power --freq 2GHz --antenna <b>&");
  expect((await cliJson(folder, "analyze 1")).json).toMatchObject({
    frequency_hz: 2e9,
    peak_db: 0,
    warnings: expect.arrayContaining([expect.stringMatching(/taken to be at 2 GHz/)]),
  });
  await cli(folder, "export 1 --out p.svg");
  expect(readFileSync(join(folder, "p.svg"), "utf8")).toContain(">&#60;b&#62;&#38; at 2 GHz<");
  await cli(folder, "export 1 --out p.png");
  expect(readFileSync(join(folder, "p.png")).toString("hex", 0, 24)).toMatch(/^89504e47.*00000640000003e8$/);
});

test("two networks are compared where both have data", async () => {
  const folder = scratch();
  writeFileSync(join(folder, "a.s2p"), SMALL_FILES["a.s2p"]);
  writeFileSync(join(folder, "b.s2p"), "# MHZ S RI R 75\n150 .1 0 .4 0 0 0 0 0\n250 .1 0 .4 0 0 0 0 0");
  expect((await cliJson(folder, "compare a.s2p b.s2p")).json).toMatchObject({
    frequency_hz: 2e8,
    s11_difference_db: 0,
    s21_difference_db: expect.closeTo(6.02, 2),
  });
  expect((await cli(folder, "compare a.s2p b.s2p --freq 1GHz")).stderr).toMatch(
    /does not cover 1 GHz: it holds 100 MHz, 200 MHz/,
  );
});

testWithShared("the Anritsu pair gives its effective permittivity and its loss", async () => {
  const [long, short] = ["5250", "0200"].map((um) => shared(`samples/touchstone/anritsu-line-${um}um.s2p`));
  const { points } = (await cliJson(scratch(), "leakage --length 5250um --pair-length 200um", long, "--pair", short))
    .json;
  for (const [frequencyHz, permittivity, lossDb] of [
    [10e9, 5.27, 0.32],
    [50e9, 5.2, 0.87],
  ]) {
    const point = points.find(({ frequency_hz }) => frequency_hz === frequencyHz);
    expect([point.effective_permittivity, point.alpha_total_np_per_m * 5.05e-3 * 8.686]).toEqual([
      expect.closeTo(permittivity, 2),
      expect.closeTo(lossDb, 2),
    ]);
  }
});

testWithShared("full-wave coupons make a chart, which gives an offset for a leakage", async () => {
  const folder = scratch();
  const coupon = (name) => shared("fullwave/coupons", `${name}.s2p`);
  copyFileSync(coupon("p15-o0.625"), join(folder, "near.s2p"));
  await cli(folder, "import", coupon("p15-o0.375"));
  writeFileSync(
    join(folder, "c.csv"),
    `source,offset_mm,length_mm\n${coupon("p15-o2.5")},2.5,120\nnear.s2p,0.625,120\n1,0.375,120\n`,
  );
  const { json } = await cliJson(
    folder,
    "chart c.csv --leakage 1 --out c.svg --reference-length 120mm --reference",
    coupon("line-120"),
  );
  expect(json.inverse.map(({ offset_mm }) => offset_mm)).toEqual([0, 0.375, 0.625]);
  expect([json.points.length, json.offset_mm > 0.375 && json.offset_mm < 0.625]).toEqual([3, true]);
  expect((await cli(folder, "chart c.csv --leakage 3")).stderr).toMatch(/The peak is 1.2\d+ Np\/m/);
});
