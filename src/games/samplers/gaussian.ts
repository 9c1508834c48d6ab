import { rowProduct, substitute, type Triangle } from '../../math/triangular';
import type { Rows } from '../../models/rows';
import { normalOf, uniformOf } from './noise';
import { gaussianNotes } from './notes';
import type { Request, Sampler } from './sampler';
import { codingsOf, KnownCells, type Placed, type Space } from './space';
import { copySlots, repeatsLastRow, slotsOf } from './variables';

/** Draws from the normal distribution of the space: the Gaussian sampler, or on ranks the copula. */
export function gaussianSampler(space: Space): Sampler {
  const draw = ({ rows, known, wanted, keys }: Request): void => {
    const cells = new KnownCells(space, known);
    const knownSlots = slotsOf(space.domain, known);
    const codings = codingsOf(space, wanted);
    let conditional: Conditional | undefined;
    for (let row = 0; row < rows.count; row++) {
      if (!conditional || !repeatsLastRow(rows, row, knownSlots)) {
        cells.read(rows, row);
        if (conditional?.known !== cells.coordinates)
          conditional = new Conditional(space, cells.coordinates, codings);
        conditional.observe(cells.offsets);
      }
      conditional.draw(rows, row, keys[row] | 0);
    }
  };
  return {
    domain: space.domain,
    notes: gaussianNotes(space),
    draw: (request) => (draw(request), Promise.resolve({})),
  };
}

/**
 * One Cholesky factor orders the known coordinates, the wanted flags and the wanted measures. Each is its
 * mean plus the factor times the innovations so far, so each is drawn given the values actually taken.
 */
class Conditional {
  private readonly order: number[];
  private readonly factor: Triangle;
  private readonly innovations: Float64Array;
  /** The means given the known coordinates. */
  private readonly centres: Float64Array;
  /** How far the latest draw put each measure from its centre, and that draw's key. */
  private readonly shifts: Float64Array;
  private latestKey: number | undefined;
  private readonly levels: Int32Array;

  constructor(
    private readonly space: Space,
    readonly known: number[],
    private readonly codings: Placed[],
  ) {
    this.order = [...known];
    for (const { start, flagCount } of codings)
      for (let flag = 0; flag < flagCount; flag++) this.order.push(start + flag);
    for (const { start, flagCount, decode } of codings) if (decode) this.order.push(start + flagCount);
    this.factor = space.factor(this.order);
    this.innovations = new Float64Array(this.order.length);
    this.centres = new Float64Array(this.order.length);
    this.shifts = new Float64Array(this.order.length);
    this.levels = new Int32Array(codings.length);
  }

  observe(offsets: Float64Array): void {
    const { order, factor, innovations, known } = this;
    for (let at = 0; at < known.length; at++) innovations[at] = offsets[at];
    substitute(factor, innovations, 0, known.length);
    for (let at = known.length; at < order.length; at++)
      this.centres[at] = this.space.means[order[at]] + rowProduct(factor, at, innovations, 0, known.length);
  }

  draw(rows: Rows, row: number, key: number): void {
    const { codings, factor, innovations, shifts, levels, known } = this;
    let at = known.length;
    for (let index = 0; index < codings.length; index++) {
      const { flagCount, variable } = codings[index];
      if (flagCount > 0) levels[index] = this.drawLevel(at, flagCount, uniformOf(key, 3 * variable.slots[0]));
      at += flagCount;
    }
    // Without flags, the second draw of an antithetic pair is the mirror image of the first.
    const isMirrored = at === known.length && this.latestKey === (key ^ 1);
    this.latestKey = key;
    for (let index = 0; index < codings.length; index++) {
      const { decode, variable } = codings[index];
      const { slots } = variable;
      if (decode) {
        if (!isMirrored) innovations[at] = normalOf(key, 3 * slots[0] + 1);
        shifts[at] = isMirrored ? -shifts[at] : rowProduct(factor, at, innovations, known.length, at + 1);
        const value = decode(this.centres[at] + shifts[at]);
        for (let copy = 0; copy < slots.length; copy++) rows.cells[row * rows.width + slots[copy]] = value;
        at++;
        if (levels[index] === 0) continue;
      }
      const donors = codings[index].levels[levels[index]];
      const donor = donors[Math.floor(uniformOf(key, 3 * slots[0] + 2) * donors.length)];
      copySlots(slots, this.space.domain.rows, donor, rows, row);
    }
  }

  /** A flag's conditional mean is its level's chance, once cut off at zero. */
  private drawLevel(start: number, flagCount: number, uniform: number): number {
    const { factor, innovations, order } = this;
    const end = start + flagCount;
    let rest = 1;
    let total = 0;
    for (let at = start; at < end; at++) {
      const chance = this.centres[at] + rowProduct(factor, at, innovations, this.known.length, start);
      rest -= chance;
      innovations[at] = total += Math.max(0, chance);
    }
    const target = uniform * (total + Math.max(0, rest));
    let chosen = start;
    while (chosen < end && innovations[chosen] < target) chosen++;
    for (let at = start; at < end; at++)
      innovations[at] = Number(at === chosen) - this.space.means[order[at]];
    substitute(factor, innovations, start, end);
    return chosen - start;
  }
}
