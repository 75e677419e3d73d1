import { expect, test } from "vitest";
import { NO_TAP } from "../../drivers/transports/trace.ts";
import { Motion } from "../../drivers/turntables/motion.ts";

const QUICK = { stallMs: 150, steadyMs: 10, creepMs: 30 };

/** A table that advances by `stride` each time that it is looked at. */
function motionOn({
  at = 0,
  stride = 20,
  limits = { min: -180, max: 180 },
  report = (deg) => deg,
  aim = (deg) => deg,
  busyFlag = true,
  lag = 0,
}) {
  const truth = { at, target: at, moves: 0 };
  let waits = 0;
  const table = {
    resolutionDeg: 0.1,
    toleranceDeg: 0.5,
    startMove: async (deg) => {
      waits = lag;
      Object.assign(truth, { target: aim(deg), moves: truth.moves + 1 });
    },
    state: async () => {
      const starting = waits-- > 0;
      if (!starting) truth.at += Math.max(-stride, Math.min(stride, truth.target - truth.at));
      return { angleDeg: report(truth.at), moving: busyFlag ? !starting && truth.at !== truth.target : undefined };
    },
  };
  return {
    truth,
    motion: new Motion({ device: table, link: { label: "Turntable (T)", ...NO_TAP.wire() } }, limits, QUICK),
  };
}

test("a table that reports modulo 360° arrives at 360° with no extra turn", async () => {
  const { truth, motion } = motionOn({ limits: { min: 0, max: 360 }, report: (deg) => deg % 360 });
  for (const deg of [120, 240, 360]) expect(await motion.moveTo(deg)).toBe(deg);
  expect([truth.at, truth.moves, motion.isWrapped]).toEqual([360, 3, true]);
});

test("a table that says 'done' before it has started is not believed, even on the least step", async () => {
  expect(await motionOn({ lag: 3 }).motion.moveTo(0.1)).toBe(0.1);
});

test("a table with no busy flag is waited for", async () => {
  expect(await motionOn({ busyFlag: false, stride: 1 }).motion.moveTo(-7)).toBe(-7);
});

test("a table that rests near its target gives its true angle", async () => {
  expect(await motionOn({ aim: (deg) => deg + 0.3 }).motion.moveTo(10)).toBe(10.3);
});

test.each([
  ["stalls", { aim: () => 41.2 }, /^Turntable \(T\) stopped at 41.2° on its way from 0° to 90°/],
  ["runs the wrong way", { aim: () => -170 }, /ran to -40°/],
  ["overruns", { aim: () => 170 }, /ran to 120°/],
])("a table that %s ends the move with its place", async (_, table, message) => {
  await expect(motionOn(table).motion.moveTo(90)).rejects.toMatchObject({
    code: "motion",
    message: expect.stringMatching(message),
  });
});

test("no move starts towards a forbidden angle, or from one that could be either of two", async () => {
  const [inside, outside] = [motionOn({}), motionOn({ at: 270 })];
  await expect(inside.motion.moveTo(180.5)).rejects.toThrow(/limits are -180° to 180°/);
  await expect(outside.motion.moveTo(0)).rejects.toThrow(/wind up the cable/);
  expect(inside.truth.moves + outside.truth.moves).toBe(0);
});

test("a table outside narrow limits may come back in", async () => {
  expect(await motionOn({ at: 120, limits: { min: -90, max: 90 } }).motion.moveTo(0)).toBe(0);
});

test("one damaged report neither ends a move nor turns the next one the wrong way", async () => {
  for (let damaged = 0; damaged < 12; damaged++) {
    let looks = 0;
    const { truth, motion } = motionOn({ at: 10, stride: 2, report: (deg) => (looks++ === damaged ? 710 : deg) });
    expect([await motion.moveTo(20), await motion.moveTo(15), truth.at]).toEqual([20, 15, 15]);
  }
});
