import { Moments, standardError } from '../../math/moments';
import { Random } from '../../math/random';
import { mean, range } from '../../math/vectors';
import { pickRows, type Rows, sliceRows } from '../../models/rows';
import { InputError } from '../../protocol/errors';
import { countOf } from '../../protocol/words';
import type { Domain, Play } from '../domain';
import { catalogFor, type FixedSamplerName, type Settings } from './catalog';
import { pairedKeys } from './noise';
import type { Sampler } from './sampler';

/** Simplest first, which settles a tie. The AICc samplers would have to be tuned for each held-out row. */
const CANDIDATES: FixedSamplerName[] = [
  'independent',
  'gaussian',
  'copula',
  'empirical',
  'empirical-gaussian',
  'empirical-copula',
  'tree',
];
const FEWEST_ROWS = 10;
const HELD_OUT = { share: 0.2, most: 400 };
/** A trial is a held-out row with some players known. */
const TRIALS = 400;
const PAIRS = 6;

export interface Candidate {
  name: FixedSamplerName;
  /** The mean squared gap between a coalition's worth and the prediction, on held-out rows. */
  error: number;
  standardError: number;
  /** The error beyond the best candidate's. All face the same trials, so this is known more closely. */
  excess: number;
  excessStandardError: number;
}

export interface Comparison {
  /** Best first. */
  candidates: Candidate[];
  heldOutRows: number;
  trials: number;
}

interface Trials {
  rows: Rows;
  scores: Float64Array;
  /** For each row, the known players of each of its trials. */
  coalitions: number[][][];
}

/** The true conditional mean has the least squared error, so the least error marks the nearest to it. */
export async function compareSamplers(
  domain: Domain,
  score: Play['score'],
  settings: Settings,
): Promise<Comparison> {
  const { count } = domain.rows;
  if (count < FEWEST_ROWS) {
    throw new InputError(
      `Samplers cannot be compared on ${countOf(count, 'reference row')}. ` +
        `Give a background of ${FEWEST_ROWS} or more, or name a sampler.`,
    );
  }
  const random = new Random(settings.seed, count);
  const shuffled = pickRows(domain.rows, random.shuffle(range(count)));
  const heldOutRows = Math.min(HELD_OUT.most, Math.ceil(HELD_OUT.share * count));
  const rows = sliceRows(shuffled, 0, heldOutRows);
  const repeats = Math.ceil(TRIALS / heldOutRows);
  const coalitions = range(heldOutRows).map(() =>
    range(repeats).map(() => randomCoalition(domain.players.length, random)),
  );
  const trials = { rows, scores: await score(rows), coalitions };

  const catalog = catalogFor({ ...domain, rows: sliceRows(shuffled, heldOutRows, count) }, settings);
  const results: { name: FixedSamplerName; errors: number[] }[] = [];
  for (const name of CANDIDATES)
    results.push({ name, errors: await errorsOf(await catalog[name](), trials, score, settings) });
  // A candidate whose draws the model cannot score comes last.
  const rankOf = (errors: number[]): number => (Number.isNaN(mean(errors)) ? Infinity : mean(errors));
  results.sort((a, b) => rankOf(a.errors) - rankOf(b.errors) || 0);

  const candidates = results.map(({ name, errors }): Candidate => {
    const moments = new Moments(2);
    errors.forEach((error, row) => moments.add(Float64Array.of(error, error - results[0].errors[row])));
    const [own, paired] = moments
      .variances()
      .map((each) => standardError(each / heldOutRows, heldOutRows - 1));
    const [error, excess] = moments.means;
    return { name, error, standardError: own, excess, excessStandardError: paired };
  });
  return { candidates, heldOutRows, trials: heldOutRows * repeats };
}

/** Shapley values weigh all sizes alike. The empty and the full coalition need no sampler. */
function randomCoalition(playerCount: number, random: Random): number[] {
  return playerCount < 2 ? [] : random.sample(playerCount, 1 + random.below(playerCount - 1));
}

/** Each held-out row's squared error, less what the few draws add to it. */
async function errorsOf(
  sampler: Sampler,
  { rows, scores, coalitions }: Trials,
  score: Play['score'],
  { seed, checkpoint }: Settings,
): Promise<number[]> {
  const [repeats, size] = [coalitions[0].length, 2 * PAIRS];
  const origins = range(rows.count * repeats * size).map((at) => Math.floor(at / (repeats * size)));
  const drawn = pickRows(rows, origins);
  const players = range(sampler.domain.players.length);
  for (const [trial, known] of coalitions.flat().entries()) {
    await sampler.draw({
      rows: sliceRows(drawn, trial * size, (trial + 1) * size),
      known,
      wanted: players.filter((player) => !known.includes(player)),
      keys: pairedKeys(seed, trial, range(PAIRS)),
    });
    await checkpoint();
  }
  // A model may fail outright on draws that another sampler would never make.
  const drawnScores = await score(drawn).catch(() => new Float64Array(drawn.count).fill(NaN));
  const errorOf = (row: number, trial: number): number => {
    const moments = new Moments(1);
    for (let at = trial * size; at < (trial + 1) * size; at += 2)
      moments.add(Float64Array.of((drawnScores[at] + drawnScores[at + 1]) / 2 - scores[row]));
    return moments.means[0] ** 2 - moments.variances()[0] / PAIRS;
  };
  return range(rows.count).map((row) => mean(range(repeats).map((at) => errorOf(row, row * repeats + at))));
}
