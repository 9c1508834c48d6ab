import { binomial } from '../../math/counting';
import { range, sum } from '../../math/vectors';
import type { Cohort } from './cohort';
import { type Guess, PART_TERMS, TERMS, type Terms } from './guess';
import type { Pace } from './pace';

/**
 * The exact interactions of a cohort's guesses. Over all sizes, a subset gets a multiple of each part term,
 * and a multiple of the sum of its own players' effects.
 */
export class GuessValues {
  /** By subset size and index. */
  private readonly multiples: Guess[][];

  /** `weights` are the size weights, by subset size and index. */
  constructor(
    private readonly cohort: Cohort,
    private readonly terms: Terms,
    private readonly weights: Float64Array[][],
  ) {
    this.multiples = weights.map((byIndex) =>
      byIndex.map(() => ({ intercept: 0, coefficients: range(TERMS).map(() => 0) })),
    );
  }

  addLayer(coalitionSize: number, guess: Guess): void {
    const { seats, local } = this.cohort;
    for (let size = 1; size <= local.order; size++) {
      this.multiples[size].forEach((multiples, position) => {
        for (let inside = 0; inside <= size; inside++) {
          const others = coalitionSize - inside;
          if (others < 0 || others > seats - size) continue;
          const weight =
            (-1) ** (size - inside) * binomial(size, inside) * this.weights[size][position][others];
          // Effects sum to zero, so the other players' are on average the opposite of the subset's.
          const presence = inside / size - (others && others / (seats - size));
          multiples.intercept += weight * guess.intercept;
          guess.coefficients.forEach((coefficient, term) => {
            multiples.coefficients[term] += weight * coefficient * (term < PART_TERMS ? 1 : presence);
          });
        }
      });
    }
  }

  async addTo(totals: Float64Array, faces: Int32Array, pace: Pace): Promise<void> {
    const { seats, groups, local, subsets } = this.cohort;
    let firstMember = 0;
    for (const { players, parts } of groups) {
      const members = parts.map(() => firstMember++);
      const levels = this.terms.levels.map((values) => sum(members.map((member) => values[member])));
      const effects = range(seats).map((seat) =>
        this.terms.effects.map((values) => sum(members.map((member) => values[member * seats + seat]))),
      );
      const places = subsets.placesWithin(players);
      for (let size = 1, firstFace = 0; size <= local.order; size++) {
        const [start, end] = local.starts.subarray(size);
        this.multiples[size].forEach(({ intercept, coefficients }, position) => {
          const weigh = (values: number[], from: number): number =>
            sum(values.map((value, term) => value * coefficients[from + term]));
          const level = parts.length * intercept + weigh(levels, 0);
          const bySeat = effects.map((values) => weigh(values, PART_TERMS));
          for (let at = start, face = firstFace; at < end; at++, face += 1 << size) {
            let value = level;
            for (let bit = 0; bit < size; bit++) value += bySeat[faces[face + (1 << bit)]];
            totals[position * subsets.count + places[at]] += value;
          }
        });
        firstFace += (end - start) << size;
      }
      await pace(faces.length);
    }
  }
}
