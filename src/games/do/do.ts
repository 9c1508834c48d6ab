import { type CoalitionKey, Frontier } from '../../causal/frontier';
import { Intervener } from '../../causal/structural/intervene';
import type { StructuralModel } from '../../causal/structural/model';
import { range } from '../../math/vectors';
import type { Play } from '../domain';
import type { Coalitions, Game } from '../game';

export interface DoOptions {
  /** The players that the model reads. Leave out only those that it provably ignores. */
  reads: readonly number[];
  /** Whether a part is a draw of the noise together with its opposite. True by default. */
  antithetic?: boolean;
}

/** What frontier reduction saved, over all games of one maker. */
export interface Savings {
  /** Worths that estimators asked for. */
  requested: number;
  /** Those that had to be computed. The others reduced to a coalition already known. */
  computed: number;
  /** All rows sent to the model, with those for the empty and the full coalition. */
  modelRows: number;
}

export interface DoGames {
  /** A `GameMaker`. Its empty coalition is worth the mean under the structural model, not the data's. */
  makeGame: (play: Omit<Play, 'baseline'>) => Promise<Game>;
  savings: Savings;
}

/** Bounds the memory of one game. Estimators finish with a part long before this many more worths. */
const MOST_REMEMBERED = 1 << 20;
const COALITIONS_AT_ONCE = 4096;

/**
 * A coalition is worth the model's mean when its members are set to the row's values and all other nodes
 * follow from their causes. Throws at once unless every coalition is identifiable.
 */
export function doGames(model: StructuralModel, options: DoOptions): DoGames {
  const { reads, antithetic = true } = options;
  const intervener = new Intervener(model, reads);
  const frontier = new Frontier(model.graph, reads);
  const playerCount = model.graph.names.length;
  const active = range(playerCount).filter((player) => intervener.relevant.has(player));
  const [nobody, everybody] = [0, 1].map((flag) => frontier.reduce(new Uint8Array(playerCount).fill(flag)));
  const copies = antithetic ? 2 : 1;
  const savings = { requested: 0, computed: 0, modelRows: 0 };

  const makeGame: DoGames['makeGame'] = async ({ score, row, draws: partCount, random }) => {
    const seed = random.below(2 ** 32);

    /** The worths of the coalitions at `picks`. */
    const compute = async ({ members, parts }: Coalitions, picks: number[]): Promise<Float64Array> => {
      const worths = new Float64Array(picks.length);
      for (let first = 0; first < picks.length; first += COALITIONS_AT_ONCE) {
        const draws = new Int32Array(copies * Math.min(COALITIONS_AT_ONCE, picks.length - first));
        const flags = new Uint8Array(draws.length * playerCount);
        for (let index = 0; index < draws.length; index++) {
          const pick = picks[first + Math.floor(index / copies)];
          draws[index] = 2 * parts[pick] + (index % copies);
          for (const player of active)
            flags[index * playerCount + player] = members[pick * playerCount + player];
        }
        const scores = await score(await intervener.draw({ row, members: flags, draws, seed }));
        scores.forEach((value, index) => (worths[first + Math.floor(index / copies)] += value / copies));
        savings.modelRows += draws.length;
      }
      return worths;
    };

    const [prediction] = await score(row);
    savings.modelRows++;
    const everyPart = range(partCount);
    const unset = {
      count: partCount,
      members: new Uint8Array(partCount * playerCount),
      parts: Int32Array.from(everyPart),
    };
    const empty = await compute(unset, everyPart);
    const memory = new WorthMemory((part) => [
      [nobody, empty[part]],
      [everybody, prediction],
    ]);

    const evaluate = async ({ count, members, parts }: Coalitions): Promise<Float64Array> => {
      const reduced = { count, members: members.slice(), parts };
      const keys = range(count).map((index) => frontier.reduce(reduced.members, index * playerCount));
      const worths = await memory.recall(parts, keys, (picks) => {
        savings.computed += picks.length;
        return compute(reduced, picks);
      });
      savings.requested += count;
      return worths;
    };

    const full = new Float64Array(partCount).fill(prediction);
    return {
      playerCount,
      partCount,
      drawn: true,
      rowsPerEvaluation: copies,
      empty,
      full,
      activePlayers: () => [...active],
      evaluate,
    };
  };
  return { makeGame, savings };
}

/** The worths of reduced coalitions, part by part. */
class WorthMemory {
  private parts = new Map<number, Map<CoalitionKey, number>>();
  private size = 0;

  constructor(private readonly given: (part: number) => [CoalitionKey, number][]) {}

  /** The worth of each key in its part. `compute` is given the place of each that is new, once. */
  async recall(
    parts: Int32Array,
    keys: CoalitionKey[],
    compute: (picks: number[]) => Promise<Float64Array>,
  ): Promise<Float64Array> {
    if (this.size > MOST_REMEMBERED)
      [this.parts, this.size] = [new Map<number, Map<CoalitionKey, number>>(), 0];
    const worthsOf = (part: number): Map<CoalitionKey, number> => {
      if (!this.parts.has(part)) this.parts.set(part, new Map(this.given(part)));
      return this.parts.get(part)!;
    };
    // Kept apart until they are computed, so that a cancelled call leaves nothing wrong behind.
    const wanted = new Map<number, Set<CoalitionKey>>();
    const picks = range(keys.length).filter((index) => {
      const [part, key] = [parts[index], keys[index]];
      if (worthsOf(part).has(key) || wanted.get(part)?.has(key)) return false;
      wanted.set(part, (wanted.get(part) ?? new Set<CoalitionKey>()).add(key));
      return true;
    });
    (await compute(picks)).forEach((worth, at) => worthsOf(parts[picks[at]]).set(keys[picks[at]], worth));
    this.size += picks.length;
    return new Float64Array(keys.map((key, index) => worthsOf(parts[index]).get(key)!));
  }
}
