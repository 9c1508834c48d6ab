import { countBelow } from '../../math/ranks';
import type { Domain } from '../domain';
import { Distances } from './distances';
import { uniformOf } from './noise';
import { spaceNotes } from './notes';
import { Recent } from './recent';
import type { Request, Sampler, Support } from './sampler';
import { KnownCells, type Space } from './space';
import { copySlots, repeatsLastRow, slotsOf } from './variables';

const MOST_KEPT = 5000;
/** Rows lighter than this share of the heaviest are left out at once. */
const FAINTEST = 1e-7;
/** Up to this many known variables, the combined samplers are empirical. */
const MOST_EMPIRICAL = 3;

export interface Kernel {
  /** The bandwidth for a set of known players. */
  sigmaFor(known: number[]): Promise<number>;
  /** The share of the weight that the rows kept must exceed. */
  eta: number;
}

/** The reference rows to draw from, with the running total of their weights. */
interface Neighbours {
  rows: number[];
  totals: number[];
  effectiveRows: number;
}

/** Takes the wanted cells from one reference row, whatever is known. */
export function independentSampler(domain: Domain): Sampler {
  const draw = ({ rows, wanted, keys }: Request): Promise<Support> => {
    const slots = slotsOf(domain, wanted);
    for (let row = 0; row < rows.count; row++)
      copySlots(slots, domain.rows, Math.floor(uniformOf(keys[row], 0) * domain.rows.count), rows, row);
    return Promise.resolve({});
  };
  return { domain, notes: [], draw };
}

/** Takes the wanted cells from one reference row, chosen by how near its known cells are. */
export function empiricalSampler(space: Space, kernel: Kernel): Sampler {
  const { domain } = space;
  const independent = independentSampler(domain);
  const distances = new Distances(space, space.points);
  const found = new Recent<Neighbours>(({ rows }) => 2 * rows.length);
  const weights = new Float64Array(domain.rows.count);

  const neighboursOf = ({ coordinates, offsets, codings }: KnownCells, sigma: number): Neighbours => {
    const name = String.fromCharCode(...coordinates);
    const width = 2 * sigma ** 2 * codings.length;
    const point = offsets.subarray(0, coordinates.length);
    return found.get(`${width} ${point.join()} ${name}`, () => {
      distances.measure(coordinates, point, weights);
      return weigh(weights, width, kernel.eta);
    });
  };

  const draw = async (request: Request): Promise<Support> => {
    const { rows, known, wanted, keys } = request;
    if (known.length === 0) return independent.draw(request);
    const bandwidth = await kernel.sigmaFor(known);
    const cells = new KnownCells(space, known);
    const [knownSlots, wantedSlots] = [slotsOf(domain, known), slotsOf(domain, wanted)];
    let neighbours: Neighbours | undefined;
    let effectiveRows = domain.rows.count;
    for (let row = 0; row < rows.count; row++) {
      if (!neighbours || !repeatsLastRow(rows, row, knownSlots)) {
        cells.read(rows, row);
        neighbours = neighboursOf(cells, bandwidth);
        effectiveRows = Math.min(effectiveRows, neighbours.effectiveRows);
      }
      const { totals } = neighbours;
      const pick = countBelow(totals, uniformOf(keys[row], 0) * totals[totals.length - 1]);
      copySlots(wantedSlots, domain.rows, neighbours.rows[pick], rows, row);
    }
    return { effectiveRows, bandwidth };
  };
  return { domain, notes: spaceNotes(space), draw };
}

/**
 * Turns squared distances into weights, in place, and keeps the heaviest rows. The distances are those beyond
 * the nearest row's, or all weights of an outlying row would underflow.
 */
function weigh(weights: Float64Array, width: number, eta: number): Neighbours {
  const reach = -width * Math.log(FAINTEST);
  const near: number[] = [];
  let total = 0;
  for (let row = 0; row < weights.length; row++) {
    // A cell so large that distances overflow leaves all rows equally far.
    const excess = weights[row] || 0;
    if (excess > reach) continue;
    total += weights[row] = Math.exp(-excess / width);
    near.push(row);
  }
  // Rows below this hold less than 1 - eta together, so they need no sorting.
  const negligible = ((1 - eta) * total) / near.length;
  const candidates = near.filter((row) => weights[row] >= negligible);
  const sorted = new Float64Array(candidates.map((row) => weights[row])).sort();
  let lightest = sorted.length - 1;
  const floor = Math.max(0, sorted.length - MOST_KEPT);
  for (let kept = sorted[lightest]; kept <= eta * total && lightest > floor;) kept += sorted[--lightest];

  // Ties stay together, or the order of the file would decide among equal rows.
  const rows = candidates.filter((row) => weights[row] >= sorted[lightest]);
  let [running, squares] = [0, 0];
  const totals = rows.map((row) => ((squares += weights[row] ** 2), (running += weights[row])));
  return { rows, totals, effectiveRows: running ** 2 / squares };
}

/** Empirical weights while few variables are known, where near rows exist, and `smooth` beyond. */
export function combinedSampler(space: Space, empirical: Sampler, smooth: Sampler): Sampler {
  const draw = (request: Request): Promise<Support> => {
    const variableCount = request.known.reduce((count, player) => count + space.codings[player].length, 0);
    return (variableCount <= MOST_EMPIRICAL ? empirical : smooth).draw(request);
  };
  return { domain: space.domain, notes: [...new Set([...smooth.notes, ...empirical.notes])], draw };
}
