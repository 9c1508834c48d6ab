import { bitCount } from '../../math/counting';
import { norm, range } from '../../math/vectors';
import type { Question, SampledLayer } from './estimate';
import { fitGuess, type Scatter, scatterOf, Terms } from './guess';
import { GuessValues } from './guess-values';
import { sizeWeights } from './indices';
import type { Layer } from './layer';
import { type Pace, STRIDE } from './pace';
import { facesOf, Strata, TALLIES } from './strata';

/** What a subset's stratum counts for, by how many of the subset's seats its sides hold. */
interface Stratum {
  /** For each index. */
  weights: number[];
  /** Its share of the coalitions of this size in one part. */
  share: number;
  /** `fillChance`, by the number of parts that hold the subset. */
  chances: number[];
}

/** Sums the values of cohorts over their parts, with the variances of those sums. */
export class Aggregate {
  readonly variances: Float64Array;
  readonly layers: SampledLayer[] = [];
  sampledStrata = 0;
  emptyStrata = 0;

  constructor(
    private readonly question: Question,
    private readonly strata: Strata,
    private readonly partCount: number,
    readonly totals: Float64Array,
    private readonly pace: Pace,
  ) {
    this.variances = new Float64Array(totals.length);
  }

  /** `layers` are the cohort's, by size. */
  async addCohort(layers: Layer[], holders: Int32Array): Promise<void> {
    const { question, strata, pace } = this;
    const { cohort } = layers[0];
    const { seats, local, subsets } = cohort;
    const weights = range(local.order + 1).map((size) =>
      question.indices.map((index) => sizeWeights(index, subsets.order, Math.max(1, size), seats - size)),
    );
    const terms = new Terms(layers);
    const scatters: Scatter[] = [];
    for (const layer of layers) {
      scatters.push(scatterOf(layer, terms));
      await pace(100 * layer.count);
    }
    const faces = await facesOf(cohort, pace);
    const guessValues = new GuessValues(cohort, terms, weights);
    const held = range(local.order + 1).map((): number[] => []);
    holders.forEach((count, place) => count > 0 && held[subsets.sizeAt(place)].push(place));

    for (const layer of layers) {
      const [guess, residuals] = fitGuess(layer, terms, scatters);
      guessValues.addLayer(layer.size, guess);
      await strata.gather(layer, residuals, faces, pace);
      if (layer.warmUp && !layer.isComplete) {
        const { sample, places, patterns } = layer.warmUp;
        terms
          .residuals(sample, guess)
          .forEach((residual, at) => strata.addOne(places[at], patterns[at], residual));
      }
      const variance = layer.isComplete ? 0 : this.describe(layer, residuals).variance;
      for (let size = 1; size <= local.order; size++) {
        const kinds = range(size + 1).map((inSide) => stratumOf(layer, size, inSide, weights[size]));
        for (let first = 0; first < held[size].length; first += STRIDE) {
          for (const place of held[size].slice(first, first + STRIDE))
            this.addSubset(layer, place, holders[place], kinds, variance);
          await pace(STRIDE * (size << size));
        }
      }
    }
    await guessValues.addTo(this.totals, faces, pace);
  }

  private describe({ cohort, size, count }: Layer, residuals: Float64Array): SampledLayer {
    const layer = {
      seats: cohort.seats,
      size,
      weight: cohort.parts.length / this.partCount,
      draws: count,
      variance: norm(residuals) ** 2 / (count - 1),
      range: residuals.reduce((a, b) => Math.max(a, b)) - residuals.reduce((a, b) => Math.min(a, b)),
    };
    this.layers.push(layer);
    return layer;
  }

  private addSubset(
    layer: Layer,
    place: number,
    holders: number,
    kinds: (Stratum | undefined)[],
    typical: number,
  ): void {
    const { strata, totals, variances } = this;
    const { tallies } = strata;
    const size = kinds.length - 1;
    const start = strata.startOf(place, size);
    const sampled = !layer.isComplete;
    strata.separate(start, size);
    for (let pattern = 0; pattern < 1 << size; pattern++) {
      const stratum = kinds[bitCount(pattern)];
      if (!stratum) continue;
      const count = tallies[start + TALLIES * pattern];
      let mean = count === 0 ? 0 : tallies[start + TALLIES * pattern + 1] / count;
      let variance = 0;
      if (sampled) {
        this.sampledStrata++;
        const population = (layer.population * stratum.share * holders) / layer.cohort.parts.length;
        const chance = (stratum.chances[holders] ??= fillChance(layer, population));
        const squares = Math.max(0, tallies[start + TALLIES * pattern + 2] - count * mean ** 2);
        // An empty stratum keeps the guess. Scaling up the others by their chance makes up for it on average.
        mean /= chance;
        if (count === 0) {
          this.emptyStrata++;
          variance = typical;
        } else {
          // The layer's variance counts as one more observation, so that a single coalition has one too.
          const drawn = layer.warmUp ? count - 1 : count;
          const unseen = Math.max(0, 1 - drawn ** 2 / (count * population));
          variance = (((squares + typical) / count) * unseen) / (count * chance) + (1 - chance) * mean ** 2;
        }
      }
      for (let position = 0; position < stratum.weights.length; position++) {
        const weight = holders * stratum.weights[position];
        const at = position * this.question.subsets.count + place;
        totals[at] += weight * mean;
        variances[at] += weight * weight * variance;
      }
    }
    for (let at = start; at < start + (TALLIES << size); at++) tallies[at] = 0;
  }
}

function stratumOf(layer: Layer, size: number, inSide: number, weights: Float64Array[]): Stratum | undefined {
  const { seats } = layer.cohort;
  const inside = layer.flipped ? size - inSide : inSide;
  const others = layer.size - inside;
  if (others < 0 || others > seats - size) return undefined;
  let share = 1;
  for (let at = 0; at < size; at++)
    share *= (at < inside ? layer.size - at : seats - layer.size - (at - inside)) / (seats - at);
  return { weights: weights.map((bySize) => (-1) ** (size - inside) * bySize[others]), share, chances: [] };
}

/**
 * The chance that a stratum of this many coalitions gets one. A draw is left out, because residuals are
 * measured from the layer's own mean. The product of the chances of a miss is taken at its middle factor.
 */
function fillChance(layer: Layer, population: number): number {
  if (layer.warmUp) return 1;
  const fewer = Math.min(population, layer.count - 1);
  const more = Math.max(population, layer.count - 1);
  return -Math.expm1(fewer * Math.log1p(-Math.min(1, more / (layer.population - (fewer + 1) / 2))));
}
