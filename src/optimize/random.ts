import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

/** Seeded random numbers, the same on every machine. */
export interface Random {
  uniform(min?: number, max?: number): number;
  /** Mean 0, standard deviation 1. */
  normal(): number;
  /** 0 to count − 1. */
  index(count: number): number;
}

/** Each `stream` of one seed gives numbers unrelated to the others'. */
export function seededRandom(seed: number, stream = ""): Random {
  // FNV-1a. The generator starts from its seed almost unmixed, so seeds 1 and 2 would begin alike.
  let hash = 0x811c9dc5;
  for (const char of `${seed}/${stream}`) hash = Math.imul(hash ^ char.charCodeAt(0), 0x01000193);
  const generator = xoroshiro128plus(hash);
  const unit = (): number => uniformFloat64(generator);
  for (let i = 0; i < 16; i++) unit();
  return {
    uniform: (min = 0, max = 1) => min + (max - min) * unit(),
    normal: () => Math.sqrt(-2 * Math.log(1 - unit())) * Math.cos(2 * Math.PI * unit()),
    index: (count) => Math.floor(unit() * count),
  };
}
