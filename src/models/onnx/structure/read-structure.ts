import type { NodeProto } from 'onnx-buf';
import type { Rows } from '../../rows';
import type { Split, Structure } from '../../structure';
import { readEnsembleNodes } from './ensemble-nodes';
import { ensembleTrees } from './ensemble-trees';
import type { Element, Form } from './forms';

type ReadTensors = (tensors: string[], rows: Rows) => Promise<Float64Array[]>;

/** A traced number as trees and linear terms. */
export function readStructure(form: Form, read: ReadTensors): Structure | undefined {
  const signals = new Numbering<Element>();
  const signalOf = (element: Element): number =>
    signals.numberOf(`${element.index} ${element.tensor}`, element);
  const structure: Structure = {
    signals: signals.items,
    readSignals: (rows) => readElements(signals.items, rows, read),
    constant: form.constant,
    terms: [],
    splits: [],
    trees: [],
  };

  const ensembles = new Map<NodeProto, { features: Element[]; targets: Map<number, number> }>();
  for (const [atom, weight] of form.weights) {
    if (weight === 0) continue;
    if ('tensor' in atom) {
      structure.terms.push({ signal: signalOf(atom), weight });
    } else {
      const ensemble = ensembles.get(atom.node) ?? {
        features: atom.features,
        targets: new Map<number, number>(),
      };
      ensembles.set(atom.node, ensemble);
      ensemble.targets.set(atom.target, weight);
    }
  }

  const splits = new SplitNumbering();
  for (const [node, { features, targets }] of ensembles) {
    const signalOfFeature: number[] = [];
    const trees = ensembleTrees(readEnsembleNodes(node), targets, (feature, test) =>
      splits.numberOf((signalOfFeature[feature] ??= signalOf(features[feature])), test),
    );
    if (!trees) return undefined;
    structure.trees = structure.trees.concat(trees);
  }
  return { ...structure, splits: splits.items };
}

/** Numbers distinct items in the order they are met. */
class Numbering<Item> {
  readonly items: Item[] = [];
  private readonly numbers = new Map<string, number>();

  numberOf(key: string, item: Item): number {
    if (!this.numbers.has(key)) this.numbers.set(key, this.items.push(item) - 1);
    return this.numbers.get(key)!;
  }
}

/** Numbers distinct splits. A forest has so many that a text for each, as a key, would be slow. */
class SplitNumbering {
  readonly items: Split[] = [];
  /** For each signal and each way that a missing value goes, by the threshold or the members. */
  private readonly numbers: Map<number | string, number>[] = [];

  numberOf(signal: number, { threshold, members, missingPasses }: Omit<Split, 'signal'>): number {
    const numbers = (this.numbers[2 * signal + +missingPasses] ??= new Map());
    const key = members?.join() ?? threshold;
    const known = numbers.get(key);
    if (known !== undefined) return known;
    numbers.set(key, this.items.length);
    return this.items.push({ signal, threshold, members, missingPasses }) - 1;
  }
}

/** The runtime computes the preprocessing, so thresholds meet the very numbers that the model sees. */
async function readElements(elements: Element[], rows: Rows, read: ReadTensors): Promise<Float64Array[]> {
  const names = [...new Set(elements.map(({ tensor }) => tensor))];
  const tensors = names.length > 0 ? await read(names, rows) : [];
  return elements.map(({ tensor, index }) => {
    const cells = tensors[names.indexOf(tensor)];
    const width = cells.length / rows.count;
    const values = new Float64Array(rows.count);
    for (let row = 0; row < rows.count; row++) values[row] = cells[row * width + index];
    return values;
  });
}
