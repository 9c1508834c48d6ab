import type { NodeProto } from 'onnx-buf';

/** One element of a tensor, taken as the runtime computes it. Only its columns are known. */
export interface Element {
  tensor: string;
  index: number;
  columns: number[];
}

/** The sum of a tree ensemble's leaves for one of its targets. */
export interface EnsembleSum {
  node: NodeProto;
  target: number;
  /** What the trees split on. */
  features: Element[];
  columns: number[];
}

export type Atom = Element | EnsembleSum;

/** What is known of one number in the graph: it equals constant + sum of weight x atom. */
export interface Form {
  constant: number;
  weights: Map<Atom, number>;
}

/** A tensor for a batch of one row. */
export interface Traced {
  shape: number[];
  forms: Form[];
}

const NO_ATOMS = new Map<Atom, number>();

export const constantForm = (constant: number): Form => ({ constant, weights: NO_ATOMS });
export const atomForm = (atom: Atom): Form => ({ constant: 0, weights: new Map([[atom, 1]]) });
export const isConstant = (form: Form): boolean => form.weights.size === 0;

export function combine(forms: Form[], factors: number[], constant = 0): Form {
  const weights = new Map<Atom, number>();
  forms.forEach((form, index) => {
    const factor = factors[index];
    if (factor === 0) return;
    constant += factor * form.constant;
    for (const [atom, weight] of form.weights) weights.set(atom, (weights.get(atom) ?? 0) + factor * weight);
  });
  return { constant, weights };
}

export function columnsOf(forms: Form[]): number[] {
  // Atoms often share one list, and a dense layer holds thousands of them.
  const lists = new Set<number[]>();
  for (const form of forms) for (const atom of form.weights.keys()) lists.add(atom.columns);
  if (lists.size === 1) return [...lists][0];
  // This runs for each unit of a network's layer, where flattening the lists first takes several times as long.
  const columns = new Set<number>();
  for (const list of lists) for (const column of list) columns.add(column);
  return [...columns];
}

export const sizeOf = (shape: number[]): number => shape.reduce((a, b) => a * b, 1);

/** The forms of a tensor stretched to `shape`, by NumPy's rules. */
export function broadcast(tensor: Traced, shape: number[]): Form[] {
  const own = [
    ...new Array<number>(Math.max(0, shape.length - tensor.shape.length)).fill(1),
    ...tensor.shape,
  ];
  return Array.from({ length: sizeOf(shape) }, (_, index) => {
    let source = 0;
    let stride = 1;
    for (let axis = shape.length - 1; axis >= 0; axis--) {
      if (own[axis] > 1) source += (index % shape[axis]) * stride;
      index = Math.floor(index / shape[axis]);
      stride *= own[axis];
    }
    return tensor.forms[source];
  });
}

/** The forms as [before the axis][along it][after it]. A negative axis counts from the end. */
export function alongAxis({ shape, forms }: Traced, axis: number): Form[][][] {
  const at = axis < 0 ? axis + shape.length : axis;
  const inner = sizeOf(shape.slice(at + 1));
  return chunks(chunks(forms, inner), shape[at]);
}

export function chunks<Item>(items: Item[], size: number): Item[][] {
  const count = size === 0 ? 0 : items.length / size;
  return Array.from({ length: count }, (_, index) => items.slice(index * size, (index + 1) * size));
}

/** The forms at the given places along one axis. Negative places count from the end. */
export function take(tensor: Traced, axis: number, places: number[]): Form[] {
  return alongAxis(tensor, axis).flatMap((line) => places.flatMap((place) => line.at(place) ?? []));
}
