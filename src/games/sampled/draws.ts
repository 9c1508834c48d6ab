import { range } from '../../math/vectors';
import { type Rows, sliceRows } from '../../models/rows';
import type { Play } from '../domain';
import type { Coalitions, Game } from '../game';
import { pairedKeys, seedFrom } from '../samplers/noise';
import type { Sampler, Support } from '../samplers/sampler';
import { copySlots, slotsOf } from '../samplers/variables';
import { repeatCells, withScratchRows } from '../scratch';

/** Few enough draws at a time that even the slowest sampler can be cancelled soon. */
const MOST_AT_ONCE = 128;
/** An average over fewer reference rows than this mostly shows those rows' own quirks. */
const THIN_SUPPORT = 10;
/** Up to this many players, a coalition is named by a small integer, which is quicker to look up than a text. */
const MOST_BITS = 30;

/** One request on the way to filling in a coalition's absent players. */
export interface Step {
  known: number[];
  wanted: number[];
  /** Steps with different streams have independent random numbers. */
  stream: number;
  /** Steps with the same name draw the same cells, so they are drawn once. Unset if no other does. */
  name?: string;
}

/** How well the reference rows supported the draws so far, for samplers that weigh them. */
export interface SupportSummary {
  leastEffectiveRows: number;
  medianEffectiveRows: number;
  /** The share of the sets of known players at which some draw rested on fewer than ten effective rows. */
  thinShare: number;
  leastBandwidth: number;
  greatestBandwidth: number;
}

export interface SampledGame extends Game {
  support(): SupportSummary | undefined;
}

/** Some draws of one coalition, and their places in the batch. */
interface Run {
  members: Uint8Array;
  parts: number[];
  places: number[];
}

/** For one list of draws, the rows in which each named step has been drawn. */
type Done = Map<string, Rows>;

/** A game whose parts are antithetic pairs of draws. `stepsFor` says how a coalition's row is filled in. */
export async function sampledGame(
  fitted: Sampler,
  play: Play,
  stepsFor: (members: Uint8Array) => Step[],
  checkpoint: () => Promise<void> = () => Promise.resolve(),
): Promise<SampledGame> {
  const { score, row, baseline, draws } = play;
  const playerCount = fitted.domain.players.length;
  const seed = seedFrom(play.random);
  const sampler = (await fitted.tune?.(play, checkpoint)) ?? fitted;
  const [prediction] = await score(row);
  const supports = new SupportLog();

  const fill = async ({ members, parts }: Run, rows: Rows, doneByParts: Map<string, Done>): Promise<void> => {
    rows.cells.set(row.cells);
    repeatCells(rows.cells, row.width);
    let done: Done | undefined;
    for (const { known, wanted, stream, name } of stepsFor(members)) {
      const earlier = name === undefined ? undefined : (done ??= doneFor(parts, doneByParts)).get(name);
      if (earlier) {
        const slots = slotsOf(sampler.domain, wanted);
        for (let index = 0; index < rows.count; index++) copySlots(slots, earlier, index, rows, index);
        continue;
      }
      supports.add(known, await sampler.draw({ rows, known, wanted, keys: pairedKeys(seed, stream, parts) }));
      if (name !== undefined) done?.set(name, rows);
      await checkpoint();
    }
  };

  const evaluateIn = async (filled: Rows, coalitions: Coalitions): Promise<Float64Array> => {
    const worths = new Float64Array(coalitions.count);
    const places: number[] = [];
    const doneByParts = new Map<string, Done>();
    for (const run of runsOf(coalitions, playerCount)) {
      if (!run.members.includes(0) || !run.members.includes(1)) {
        for (const place of run.places) worths[place] = run.members[0] ? prediction : baseline;
        continue;
      }
      const start = 2 * places.length;
      places.push(...run.places);
      await fill(run, sliceRows(filled, start, 2 * places.length), doneByParts);
    }
    const scores = places.length > 0 ? await score(sliceRows(filled, 0, 2 * places.length)) : [];
    places.forEach((place, index) => (worths[place] = (scores[2 * index] + scores[2 * index + 1]) / 2));
    return worths;
  };

  const everyone = range(playerCount);
  return {
    playerCount,
    partCount: draws,
    drawn: true,
    rowsPerEvaluation: 2,
    empty: new Float64Array(draws).fill(baseline),
    full: new Float64Array(draws).fill(prediction),
    activePlayers: () => [...everyone],
    evaluate: (coalitions) =>
      withScratchRows(2 * coalitions.count, row.width, (rows) => evaluateIn(rows, coalitions)),
    support: () => supports.summary(),
  };
}

function doneFor(parts: number[], doneByParts: Map<string, Done>): Done {
  const name = parts.join();
  if (!doneByParts.has(name)) doneByParts.set(name, new Map());
  return doneByParts.get(name)!;
}

/** Gathers each coalition's parts, since a sampler's set-up is paid once for a coalition. */
function runsOf({ count, members, parts }: Coalitions, playerCount: number): Run[] {
  const runs: Run[] = [];
  const latest = new Map<number | string, Run>();
  const decoder = new TextDecoder();
  const flagsAt = (place: number): Uint8Array =>
    members.subarray(place * playerCount, (place + 1) * playerCount);
  const nameAt = (place: number): number | string => {
    if (playerCount > MOST_BITS) return decoder.decode(flagsAt(place));
    let bits = 0;
    for (let player = 0; player < playerCount; player++)
      bits |= members[place * playerCount + player] << player;
    return bits;
  };
  for (let place = 0; place < count; place++) {
    const name = nameAt(place);
    let run = latest.get(name);
    if (!run || run.parts.length === MOST_AT_ONCE) {
      runs.push((run = { members: flagsAt(place), parts: [], places: [] }));
      latest.set(name, run);
    }
    run.parts.push(parts[place]);
    run.places.push(place);
  }
  return runs;
}

/** Keeps the least support for each set of known players, which does not depend on the batches. */
class SupportLog {
  private readonly effectiveRows = new Map<string, number>();
  private readonly bandwidths = new Set<number>();

  add(known: number[], { effectiveRows, bandwidth }: Support): void {
    if (bandwidth !== undefined) this.bandwidths.add(bandwidth);
    if (effectiveRows === undefined) return;
    const name = known.join();
    this.effectiveRows.set(name, Math.min(effectiveRows, this.effectiveRows.get(name) ?? Infinity));
  }

  summary(): SupportSummary | undefined {
    const sizes = Float64Array.from(this.effectiveRows.values()).sort();
    if (sizes.length === 0) return undefined;
    return {
      leastEffectiveRows: sizes[0],
      medianEffectiveRows: sizes[sizes.length >> 1],
      thinShare: sizes.filter((size) => size < THIN_SUPPORT).length / sizes.length,
      leastBandwidth: Math.min(...this.bandwidths),
      greatestBandwidth: Math.max(...this.bandwidths),
    };
  }
}
