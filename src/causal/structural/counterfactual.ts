import { beside, pickColumns, placeColumns } from '../../learn/columns';
import { range } from '../../math/vectors';
import { emptyRows, repeatRow, type Rows } from '../../models/rows';
import { topologicalOrder } from '../graph';
import { districtsOf } from '../identify';
import type { StructuralModel } from './model';
import { slotsOf } from './nodes';

/**
 * Carries changes to one row on to their descendants, with the row's own noise (Pearl's abduction, action and
 * prediction). `changed` holds copies of `row` with some cells set, and is completed in place. `isHeld` names
 * the cells that keep their value whatever their causes do.
 */
export async function propagate(
  model: StructuralModel,
  row: Rows,
  changed: Rows,
  isHeld: (copy: number, slot: number) => boolean,
): Promise<void> {
  const { domain, graph } = model;
  const order = topologicalOrder(graph);
  const districts = districtsOf(model.linked, new Set(order));
  const { width, cells } = changed;
  // What each node would be if it were not held. That, and not a held value, tells of a hidden confounder.
  const natural = repeatRow(row, changed.count);

  for (const node of order) {
    const causes = slotsOf(domain, graph.parents[node]);
    const copies = range(changed.count).filter((copy) =>
      causes.some((slot) => !Object.is(cells[copy * width + slot], row.cells[slot])),
    );
    if (copies.length === 0) continue;
    const members = districts.find((nodes) => nodes.includes(node))!;
    const {
      inputs,
      confounders = [],
      mechanism,
    } = (await model.district([members])).equations.find((equation) => equation.node === node)!;
    const read = slotsOf(domain, inputs);
    const given = pickColumns(changed, read, copies);
    const standIns = slotsOf(domain, members).filter((slot) => read.includes(slot) && !causes.includes(slot));
    placeColumns(
      pickColumns(natural, standIns, copies),
      given,
      standIns.map((slot) => read.indexOf(slot)),
    );

    const { slots } = domain.players[node];
    // One row does not reveal a hidden confounder. It is taken at its mean, and the node's noise holds the rest.
    const withMeans = (rows: Rows): Rows =>
      beside(rows, emptyRows(rows.count, confounders.length), range(confounders.length));
    const observed = { own: pickColumns(row, slots), inputs: withMeans(pickColumns(row, read)) };
    const moved = await mechanism.follow(observed, withMeans(given));
    placeColumns(moved, natural, slots, copies);
    for (const copy of copies) {
      for (const slot of slots)
        if (!isHeld(copy, slot)) cells[copy * width + slot] = natural.cells[copy * width + slot];
    }
    await model.options.checkpoint();
  }
}

/** The arrows between nodes that hidden confounders link, whose fitted effect includes the confounding. */
export function confoundedArrows({ graph }: StructuralModel): string[] {
  const { names, parents } = graph;
  return districtsOf(graph, new Set(names.keys())).flatMap((nodes) =>
    nodes.flatMap((node) =>
      parents[node]
        .filter((parent) => nodes.includes(parent))
        .map((parent) => `${names[parent]} -> ${names[node]}`),
    ),
  );
}
