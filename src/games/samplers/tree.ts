import { childFor } from '../../learn/trees/tree';
import { Random } from '../../math/random';
import { range } from '../../math/vectors';
import { pickRows } from '../../models/rows';
import { countOf } from '../../protocol/words';
import type { Domain } from '../domain';
import { type Fork, type Grove, GROVE_COUNT, growGroves } from './groves';
import { uniformOf } from './noise';
import { RowSet } from './row-set';
import type { Request, Sampler, Support } from './sampler';
import { copySlots, findVariables, valueIn, type Variable } from './variables';

/** Each draw takes time in proportion to the rows. */
const MOST_ROWS = 5000;
/** A split is not followed if it would leave fewer rows to draw from. */
const FEWEST_DONORS = 8;
/** Later splits are weak, and would take most of the time. */
const MOST_STEPS = 12;

/**
 * Draws one variable after another, each from the reference rows that agree with what is known so far on
 * the splits that predict it best. Splits on unknown variables are passed over, so one fit serves every
 * coalition.
 */
export async function fitTreeSampler(
  domain: Domain,
  seed: number,
  checkpoint: () => Promise<void>,
): Promise<Sampler> {
  const reference = pickRows(domain.rows, new Random(seed).sample(domain.rows.count, MOST_ROWS));
  const variables = findVariables({ ...domain, rows: reference }).flat();
  const groves = await growGroves(variables, seed, checkpoint);
  const donors = variables.map((variable) => new Donors(variables, variable));
  const byPlayer = domain.players.map((_, player) =>
    range(variables.length).filter((index) => variables[index].player === player),
  );
  const [values, isKnown] = [new Float64Array(variables.length), new Uint8Array(variables.length)];

  const draw = ({ rows, known, wanted, keys }: Request): Promise<Support> => {
    const [given, drawn] = [known, wanted].map((players) => players.flatMap((player) => byPlayer[player]));
    for (let row = 0; row < rows.count; row++) {
      isKnown.fill(0);
      for (const index of given) {
        values[index] = valueIn(variables[index], rows, row);
        isKnown[index] = Number(donors[index].hasSeen(values[index]));
      }
      for (const index of drawn) {
        // An antithetic pair shares its grove, and takes opposite ends of the donors.
        const grove = groves[index][Math.floor(uniformOf(keys[row] & ~1, 2 * index) * GROVE_COUNT)];
        donors[index].narrow(grove, values, isKnown);
        const donor = donors[index].pick(uniformOf(keys[row], 2 * index + 1));
        copySlots(variables[index].slots, reference, donor, rows, row);
        values[index] = variables[index].values[donor];
        isKnown[index] = 1;
      }
    }
    return Promise.resolve({});
  };
  const sampled = `The trees use a sample of ${countOf(MOST_ROWS, 'reference row')}.`;
  return { domain, notes: domain.rows.count > MOST_ROWS ? [sampled] : [], draw };
}

/** The reference rows from which one variable may be drawn. */
class Donors {
  /** The rows by rising value, so that like random numbers give like values in every coalition. */
  private readonly order: number[];
  private readonly seen?: Set<number>;
  private readonly hasMissing: boolean;
  private readonly remaining: RowSet;
  private readonly open: Fork[] = [];

  constructor(
    private readonly variables: Variable[],
    { values, kind }: Variable,
  ) {
    const sortable = values.map((value) => (Number.isNaN(value) ? Number.MAX_VALUE : value));
    this.order = range(values.length).sort((a, b) => sortable[a] - sortable[b]);
    this.hasMissing = values.includes(NaN);
    if (kind === 'category') this.seen = new Set(values);
    this.remaining = new RowSet(values.length);
  }

  /** Nothing can be learned from a category, or a gap, that no reference row has. */
  hasSeen(value: number): boolean {
    return Number.isNaN(value) ? this.hasMissing : (this.seen?.has(value) ?? true);
  }

  /** Starts from all rows and follows the strongest split on a known variable, until few rows are left. */
  narrow(grove: Grove, values: Float64Array, isKnown: Uint8Array): void {
    const { open, remaining } = this;
    remaining.fill();
    let openCount = 0;
    for (const root of grove) if (isKnown[root.predictor]) open[openCount++] = root;
    for (let step = 0; step < MOST_STEPS && openCount > 0 && remaining.holds(2 * FEWEST_DONORS); step++) {
      let best = 0;
      for (let at = 1; at < openCount; at++) if (open[at].strength > open[best].strength) best = at;
      const fork = open[best];
      const side = sideOf(fork, values[fork.predictor]);
      fork.rightRows ??= this.rightRowsOf(fork);
      const next = remaining.keep(fork.rightRows, side, FEWEST_DONORS) ? fork.children[side] : undefined;
      open[best] = next && isKnown[next.predictor] ? next : open[--openCount];
    }
  }

  pick(uniform: number): number {
    return this.order[this.remaining.pick(uniform)];
  }

  private rightRowsOf(fork: Fork): Int32Array {
    const { values } = this.variables[fork.predictor];
    return this.remaining.maskOf((place) => sideOf(fork, values[this.order[place]]));
  }
}

/** 0 for left, 1 for right. */
function sideOf({ tree, node }: Fork, value: number): number {
  return childFor(tree, node, value) - tree.lefts[node];
}
