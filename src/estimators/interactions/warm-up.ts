import type { Game } from '../../games/game';
import { bitCount } from '../../math/counting';
import type { Random } from '../../math/random';
import { range, sum } from '../../math/vectors';
import type { Plan } from '../plans';
import { deal, type Layer, Sample } from './layer';

/** The patterns that a subset of `size` seats can make with a side of the layer: a bit for each in the side. */
function patternsOf({ cohort, sideSize }: Layer, size: number): number[] {
  return range(2 ** size).filter((pattern) => {
    const others = sideSize - bitCount(pattern);
    return others >= 0 && others <= cohort.seats - size;
  });
}

/** How many strata a layer has for the subsets of each size, from 1. `holders` are those of its cohort. */
export function strataBySize(layer: Layer, holders: Int32Array): number[] {
  const { local, subsets } = layer.cohort;
  return range(local.order).map((below) => {
    const held = holders.subarray(subsets.starts[below + 1], subsets.starts[below + 2]).filter(Boolean);
    return held.length * patternsOf(layer, below + 1).length;
  });
}

/** One uniform coalition for each stratum of the layer. It is no fair draw for any other, so serves only that. */
export function* warmUp(game: Game, layer: Layer, holders: Int32Array, random: Random): Generator<Plan> {
  const { cohort } = layer;
  const sample = new Sample(cohort, layer.size);
  const { places, patterns } = (layer.warmUp = { sample, places: [] as number[], patterns: [] as number[] });
  sample.reserve(sum(strataBySize(layer, holders)));
  for (let place = 0; place < holders.length; place++) {
    if (holders[place] === 0) continue;
    const players = cohort.subsets.membersAt(place);
    const seatsIn = (member: number): number[] =>
      players.map((player) => cohort.playersOf(member).indexOf(player));
    for (const pattern of patternsOf(layer, players.length)) {
      let member;
      do member = random.below(cohort.parts.length);
      while (seatsIn(member).includes(-1));
      const seats = seatsIn(member);
      places.push(place);
      patterns.push(pattern);
      yield sample.plan(game, member, 1, (side) => {
        const inside = seats.filter((_, bit) => (pattern >> bit) & 1);
        const deck = Int32Array.from(range(cohort.seats).filter((seat) => !seats.includes(seat)));
        side.set(inside);
        deal(side.subarray(inside.length), deck, random);
        side.sort();
      });
    }
  }
}
