import { tidy } from "../../common/numbers.ts";
import { roleKey } from "../acquire/session.ts";
import type { BoardModel } from "../antenna/design.ts";
import type { Prediction } from "../antenna/predict.ts";
import type { BoardResult } from "../loop/status.ts";
import type { Analysis } from "../rf/analysis.ts";
import type { Leakage } from "../rf/leakage.ts";
import type { Run } from "../store/run.ts";

// Scripts rely on these keys. Each is spelt out, so that no rename inside the code can change one.

export function runJson(run: Run): object {
  return {
    run: run.id,
    kind: run.kind,
    status: run.status,
    points: run.points,
    planned_points: run.plannedPoints,
    started_at: run.startedAt,
    ended_at: run.endedAt,
    antenna: run.antenna,
    operator: run.operator,
    notes: run.notes,
    emulated: run.emulated,
    imported_from: run.importedFrom,
    warnings: run.warnings,
  };
}

export function runDetailsJson(run: Run): object {
  const { bench, instruments = [], anglesDeg } = run.setup ?? {};
  return {
    ...runJson(run),
    failure: run.error,
    frequencies_hz: run.frequenciesHz,
    angles_deg: anglesDeg,
    distance_m: run.distanceM,
    instruments: instruments.map(({ role, driver, identity, settings }) => ({
      role: roleKey(role),
      resource: bench?.[role]?.resource,
      driver,
      identity,
      settings,
    })),
  };
}

export function analysisJson(analysis: Analysis): object {
  const common = { kind: analysis.kind, frequency_hz: analysis.frequencyHz };
  if (analysis.kind === "network") {
    const { s11Db, s21Db, vswr, mask } = analysis;
    return { ...common, s11_db: s11Db, s21_db: s21Db, vswr, ...(mask && { mask: { s11_db: s11Db, pass: mask.pass } }) };
  }
  const { mask } = analysis;
  return {
    ...common,
    quantity: analysis.quantity,
    peak_db: analysis.peakDb,
    peak_deg: analysis.peakDeg,
    beamwidth_deg: analysis.beamwidthDeg,
    sidelobe_db: analysis.sidelobeDb,
    ...(mask && {
      mask: { ripple_db: mask.rippleDb, sidelobe_db: mask.sidelobeDb, rms_db: mask.rmsDb, pass: mask.pass },
    }),
  };
}

export function leakageJson(leakage: Leakage): object {
  return {
    frequency_hz: leakage.frequencyHz,
    alpha_total_np_per_m: leakage.totalNpPerM,
    alpha_dissipation_np_per_m: leakage.dissipationNpPerM,
    alpha_leakage_np_per_m: leakage.leakageNpPerM,
  };
}

export function predictionJson({ rippleDb, sidelobeDb, gainDbi, s11Db, pass }: Prediction): object {
  return { ripple_db: rippleDb, sidelobe_db: sidelobeDb, gain_dbi: gainDbi, s11_db: s11Db, pass };
}

export function modelJson(model: BoardModel): object {
  return {
    permittivity: model.permittivity,
    loss_tangent: model.lossTangent,
    guide_width_mm: tidy(model.guideWidthM * 1e3),
    slot_length_mm: tidy(model.slotLengthM * 1e3),
    slot_width_mm: tidy(model.slotWidthM * 1e3),
    slot_phase_rad: model.slotPhaseRad,
  };
}

export function boardJson({ board, rippleDb, sidelobeDb, s11Db, pass, leakage, emulated }: BoardResult): object {
  return {
    board: board.number,
    ripple_db: rippleDb,
    sidelobe_db: sidelobeDb,
    s11_db: s11Db,
    pass,
    leakage: leakage && leakageJson(leakage),
    predicted: predictionJson(board.predicted),
    pattern_run: board.patternRun,
    sparams_run: board.networkRun,
    emulated,
  };
}
