import { checkLimit } from '../../protocol/limits';
import type { Categories } from '../model';
import { MISSING_TEXT } from '../rows';
import { LEAF, type Split, type Structure, type Tree } from '../structure';
import type { Objective } from './objective';

/** What a library does to a cell before its trees test it. Categories with names are their codes by then. */
export type Reading = (value: number) => number;

export interface Feature {
  /** Undefined if the model was trained on an array. */
  name: string | undefined;
  /** In the order of their codes. */
  categories?: Categories;
  remedyForText?: string;
}

/** A class's score, or one output of a regression before its link. */
export type Score = Pick<Structure, 'constant' | 'terms' | 'trees'>;

/** A model of XGBoost or LightGBM, in terms that are the same for both. */
export interface Ensemble {
  features: Feature[];
  signals: { feature: number; reading: Reading }[];
  splits: Split[];
  scores: Score[];
  objective: Objective;
  /** The labels of the classes, if they were kept. */
  classes?: string[];
  warnings: string[];
}

/** A test on a feature, before it has its place among the ensemble's signals. */
export type Test = Omit<Split, 'signal'> & { feature: number; reading: Reading };

/** A node as a file has it. `pass` and `fail` are in the file's own numbering. */
export type Node = { cover: number } & ({ value: number } | { test: Test; pass: number; fail: number });

/** Thrown where a file breaks its format. Whoever knows the file's name words the message. */
export class Damage extends Error {}

/** Gathers trees. Those that make the same test share one split, which the tree algorithm decides once. */
export class TreeCollector {
  readonly signals: Ensemble['signals'] = [];
  readonly splits: Split[] = [];
  private readonly signalsByFeature = new Map<number, Map<Reading, number>>();
  private readonly splitsByKey = new Map<string, number>();

  constructor(
    private readonly name: string,
    private readonly featureCount: number,
  ) {}

  /** The nodes that can be reached from node 0, with parents before their children. */
  tree(nodeAt: (index: number) => Node): Tree {
    const subject = `A tree of ${this.name} has`;
    const order = [0];
    const seen = new Set(order);
    const [split, pass, fail, value, cover]: number[][] = [[], [], [], [], []];
    const depths = [0];
    const place = (child: number, depth: number): number => {
      if (seen.has(child) || !Number.isInteger(child)) throw new Damage('the nodes of a tree form no tree');
      checkLimit('treeDepth', depth, subject);
      seen.add(child);
      depths.push(depth);
      return order.push(child) - 1;
    };
    for (const [at, index] of order.entries()) {
      const node = nodeAt(index);
      const isLeaf = 'value' in node;
      if (isLeaf && !Number.isFinite(node.value)) throw new Damage('a leaf has no value');
      split.push(isLeaf ? LEAF : this.splitFor(node.test));
      pass.push(isLeaf ? 0 : place(node.pass, depths[at] + 1));
      fail.push(isLeaf ? 0 : place(node.fail, depths[at] + 1));
      value.push(isLeaf ? node.value : 0);
      cover.push(node.cover);
    }
    const hasCover = cover.length === 1 || (cover[0] > 0 && cover.every((count) => count >= 0));
    return {
      split: Int32Array.from(split),
      pass: Int32Array.from(pass),
      fail: Int32Array.from(fail),
      value: Float64Array.from(value),
      cover: hasCover ? Float64Array.from(cover) : undefined,
    };
  }

  signalFor(feature: number, reading: Reading): number {
    if (!(Number.isInteger(feature) && feature >= 0 && feature < this.featureCount))
      throw new Damage('a tree tests a feature that the model does not have');
    const known = this.signalsByFeature.get(feature) ?? new Map<Reading, number>();
    const signal = known.get(reading) ?? this.signals.push({ feature, reading }) - 1;
    this.signalsByFeature.set(feature, known.set(reading, signal));
    return signal;
  }

  private splitFor({ feature, reading, threshold, members, missingPasses }: Test): number {
    if (members ? !members.every(Number.isInteger) : !(threshold >= -Infinity))
      throw new Damage('a split has no threshold');
    const signal = this.signalFor(feature, reading);
    const key = `${signal} ${missingPasses} ${members ? `in ${members.join()}` : threshold}`;
    const split =
      this.splitsByKey.get(key) ?? this.splits.push({ signal, threshold, members, missingPasses }) - 1;
    this.splitsByKey.set(key, split);
    return split;
  }
}

/** Both libraries send an empty cell their own way, and Attrix sends an unknown category after it. */
export function categoriesNamed(known: string[]): Categories {
  return { known, isStrict: false, missing: MISSING_TEXT };
}
