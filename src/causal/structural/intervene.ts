import { beside, pickColumns, placeColumns } from '../../learn/columns';
import { hashText, Random } from '../../math/random';
import { range } from '../../math/vectors';
import { emptyRows, pickRows, repeatRow, type Rows } from '../../models/rows';
import { topologicalOrder } from '../graph';
import { districtsOf, Identifier } from '../identify';
import type { District, Equation, StructuralModel } from './model';
import { normalOf } from './networks/density';
import { slotsOf } from './nodes';

/** Rows to draw, each under its own intervention. */
export interface Interventions {
  /** The values that members are set to. */
  row: Rows;
  /** One run of flags for each row to draw: 1 for a node that is set. */
  members: Uint8Array;
  /** The noise of each row. Equal numbers share it, and 2n + 1 has the opposite of 2n. */
  draws: Int32Array;
  seed: number;
}

/** The rows of a batch that take a node from a district. */
type Uses = Map<District, number[]>;

/** Draws from a structural model under interventions. Nodes that cannot affect `reads` keep the row's values. */
export class Intervener {
  readonly relevant: ReadonlySet<number>;
  private readonly identifier: Identifier;
  private readonly order: number[];
  private readonly districts: number[][];
  /** Only an arrow inside a district can make a query need more than the districts learned from the data. */
  private readonly needsDerivations: boolean;

  /** Throws unless every intervention is identifiable. */
  constructor(
    private readonly model: StructuralModel,
    reads: readonly number[],
  ) {
    const { graph } = model;
    this.identifier = new Identifier(graph, reads);
    this.identifier.checkAll();
    this.relevant = this.identifier.relevant;
    this.order = topologicalOrder(graph).filter((node) => this.relevant.has(node));
    this.districts = districtsOf(model.linked, this.relevant);
    this.needsDerivations = this.districts.some((nodes) =>
      nodes.some((node) => graph.parents[node].some((parent) => nodes.includes(parent))),
    );
  }

  async draw(batch: Interventions): Promise<Rows> {
    const { domain, graph } = this.model;
    const everyRow = range(batch.draws.length);
    const world = repeatRow(batch.row, everyRow.length);
    const uses = await this.usesOf(batch);
    // What the members of each district would be by themselves, even where they are set.
    const natural = new Map<District, Map<number, Rows>>();
    for (const district of uses.flatMap((some) => [...some.keys()])) natural.set(district, new Map());

    for (const node of this.order) {
      for (const [district, values] of natural) {
        const equation = district.equations.find((candidate) => candidate.node === node);
        if (!equation) continue;
        const used = uses[node].get(district) ?? [];
        const isLast = equation === district.equations.at(-1);
        const rows = isLast ? used : everyRow;
        const { mechanism, confounders = [] } = equation;
        let inputs = this.inputsOf(equation, world, values, rows);
        for (const confounder of confounders) {
          const hidden = noiseOf(confounder, 1, batch, rows);
          inputs = beside(inputs, { ...hidden, cells: hidden.cells.map(normalOf) }, [0]);
        }
        const noise = noiseOf(graph.names[node] + district.derivation, mechanism.noiseCount, batch, rows);
        const drawn = await mechanism.draw(inputs, noise);
        values.set(node, drawn);
        placeColumns(isLast ? drawn : pickRows(drawn, used), world, domain.players[node].slots, used);
        await this.model.options.checkpoint();
      }
    }
    return world;
  }

  private async usesOf({ members, draws }: Interventions): Promise<Uses[]> {
    const nodeCount = this.model.graph.names.length;
    const uses = range(nodeCount).map((): Uses => new Map());
    const derived = new Uint8Array(members.length);
    const known = new Map<string, [District, number[]][]>();
    for (let row = 0; this.needsDerivations && row < draws.length; row++) {
      const coalition = this.order.filter((node) => members[row * nodeCount + node]);
      const found = known.get(coalition.join()) ?? (await this.derivedDistricts(coalition));
      known.set(coalition.join(), found);
      for (const [district, nodes] of found) {
        for (const node of nodes) {
          if (!uses[node].get(district)?.push(row)) uses[node].set(district, [row]);
          derived[row * nodeCount + node] = 1;
        }
      }
    }
    for (const nodes of this.districts) {
      const district = await this.model.district([nodes]);
      for (const node of nodes) {
        const rows: number[] = [];
        for (let row = 0, at = node; row < draws.length; row++, at += nodeCount)
          if (!members[at] && !derived[at]) rows.push(row);
        uses[node].set(district, rows);
      }
    }
    return uses;
  }

  private async derivedDistricts(coalition: number[]): Promise<[District, number[]][]> {
    const found: [District, number[]][] = [];
    for (const { nodes, districts } of this.identifier.identify(new Set(coalition))) {
      if (districts.length > 1) found.push([await this.model.district(districts), nodes]);
    }
    await this.model.options.checkpoint();
    return found;
  }

  private inputsOf({ inputs }: Equation, world: Rows, natural: Map<number, Rows>, rows: number[]): Rows {
    const { domain } = this.model;
    const slots = slotsOf(domain, inputs);
    const given = pickColumns(world, slots, rows);
    for (const input of inputs) {
      const own = natural.get(input);
      if (own)
        placeColumns(
          pickRows(own, rows),
          given,
          domain.players[input].slots.map((slot) => slots.indexOf(slot)),
        );
    }
    return given;
  }
}

/** Keyed by a name, so that an edit elsewhere in the graph leaves a node's draws alone. */
function noiseOf(name: string, width: number, { draws, seed }: Interventions, rows: number[]): Rows {
  const stream = hashText(name);
  const noise = emptyRows(rows.length, width);
  const uniforms = new Float64Array(noise.width);
  for (let index = 0, pair = -1; index < rows.length; index++) {
    const draw = draws[rows[index]];
    if (draw >> 1 !== pair) {
      pair = draw >> 1;
      const random = new Random(seed, stream, pair);
      for (let at = 0; at < noise.width; at++) uniforms[at] = random.next();
    }
    for (let at = 0; at < noise.width; at++)
      noise.cells[index * noise.width + at] = draw & 1 ? 1 - uniforms[at] : uniforms[at];
  }
  return noise;
}
