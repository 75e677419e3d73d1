import { add, type Complex, complex, sqrt } from "../rf/complex.ts";
import { LIGHT_M_PER_S, wavenumber } from "../rf/units.ts";
import type { BoardModel } from "./design.ts";

const MU_0 = 4e-7 * Math.PI;

/** Where the TE10 mode starts to travel. The next mode starts at twice this. */
export function cutoffHz(model: BoardModel): number {
  return LIGHT_M_PER_S / (2 * model.guideWidthM * Math.sqrt(model.permittivity));
}

/** kd² = k² εr (1 − j tanδ) */
export function substrateWavenumberSquared(model: BoardModel, frequencyHz: number): Complex {
  const real = wavenumber(frequencyHz) ** 2 * model.permittivity;
  return complex(real, -real * model.lossTangent);
}

/** γ = α + jβ of the bare guide's TE10 mode, with the heat in its dielectric and its metal. */
export function propagation(model: BoardModel, frequencyHz: number): Complex {
  const { guideWidthM: a, heightM: h, conductivitySPerM } = model;
  const kd2 = substrateWavenumberSquared(model, frequencyHz);
  const gamma = sqrt(complex((Math.PI / a) ** 2 - kd2.re, Math.abs(kd2.im)));
  if (conductivitySPerM === undefined || frequencyHz <= cutoffHz(model)) return gamma;
  // αc = Rs (2hπ² + a³kd²) / (a³ h β kd η), where kd η = ωμ₀.
  const omegaMu = 2 * Math.PI * frequencyHz * MU_0;
  const surfaceOhms = Math.sqrt(omegaMu / (2 * conductivitySPerM));
  const metal = (surfaceOhms * (2 * h * Math.PI ** 2 + a ** 3 * kd2.re)) / (a ** 3 * h * gamma.im * omegaMu);
  return add(gamma, complex(metal));
}
