import type { Score } from '../../math/metrics';
import { Random } from '../../math/random';
import { mean, range } from '../../math/vectors';
import { blend, type Federation, trainLocally } from './local';
import { aggregationShares, type RoundValues, valueRound, type Valuing } from './round';
import { selectClients, type Selecting } from './selection';

/** Labelled rows that score a linear model. */
export interface Judge {
  /** They are linear in the weights, so those of averaged weights need no further pass over the terms. */
  outputsOf(weights: Float64Array): Float64Array;
  score(outputs: Float64Array): Score;
}

export interface Schedule {
  rounds: number;
  perRound: number;
  seeds: number[];
  onRound: () => Promise<void>;
}

export interface Round extends RoundValues {
  /** Those who took part, in the order of the values. */
  clients: number[];
  shares: Float64Array;
  /** The shared model afterwards. */
  weights: Float64Array;
}

/** FedOwen: each round selects clients by their values, trains them, values them, and weights them by softmax. */
export async function runFedOwen(
  federation: Federation,
  judge: Judge,
  { rounds, perRound, seeds, onRound }: Schedule,
  rules: Valuing & Selecting,
): Promise<Round[]> {
  const { length } = federation.clients;
  const standings = { values: new Float64Array(length), selections: new Int32Array(length) };
  const random = new Random(...seeds);
  const history: Round[] = [];
  let weights: Float64Array = new Float64Array(federation.outputs * federation.terms.width);
  for (let round = 1; round <= rounds; round++) {
    const clients = selectClients(standings, perRound, round, rules, random);
    const updates = train(federation, clients, weights, [...seeds, round]);
    const [before, ...outputs] = [weights, ...updates].map((own) => judge.outputsOf(own));
    const score = (members: Uint8Array): Score =>
      judge.score(members.includes(1) ? blend(outputs, members) : before);
    const valued = await valueRound(perRound, score, rules, [...seeds, round]);
    clients.forEach((client, seat) => {
      standings.values[client] = valued.normalised[seat];
      standings.selections[client]++;
    });
    const shares = aggregationShares(valued);
    weights = blend(updates, shares);
    history.push({ ...valued, clients, shares, weights });
    await onRound();
  }
  return history;
}

/** FedAvg: clients are drawn uniformly and count by their rows. Gives the shared model after each round. */
export async function runPlainAveraging(
  federation: Federation,
  { rounds, perRound, seeds, onRound }: Schedule,
): Promise<Float64Array[]> {
  const random = new Random(...seeds);
  const history: Float64Array[] = [new Float64Array(federation.outputs * federation.terms.width)];
  for (let round = 1; round <= rounds; round++) {
    const clients = random.sample(federation.clients.length, perRound);
    const sizes = clients.map((client) => federation.clients[client].length);
    history.push(blend(train(federation, clients, history[round - 1], [...seeds, round]), sizes));
    await onRound();
  }
  return history.slice(1);
}

function train(
  federation: Federation,
  clients: number[],
  weights: Float64Array,
  seeds: number[],
): Float64Array[] {
  return clients.map((client) => trainLocally(federation, client, weights, new Random(...seeds, client)));
}

/**
 * Each client's mean value in a round; NaN if it took part in none. Early rounds gain most whoever is in them, so
 * a client is measured against the others of its round, and the mean over all rounds is added back.
 */
export function meanValues(
  history: Round[],
  clientCount: number,
  valuesOf: (round: Round) => Float64Array,
): Float64Array {
  const leads: number[][] = range(clientCount).map(() => []);
  const levels = history.map((round) => mean(valuesOf(round)));
  history.forEach((round, at) =>
    round.clients.forEach((client, seat) => leads[client].push(valuesOf(round)[seat] - levels[at])),
  );
  return Float64Array.from(leads, (own) => mean(own) + mean(levels));
}
