/*
 * The unit of Chen et al., "HarsanyiNet": a sum of its children, an AND over them, and a ReLU. It has no bias, so
 * it is exactly 0 when any child is, and else does not depend on what is not below it.
 */
import type { HarsanyiOptions } from '../../protocol/options/harsanyi';
import { straightThrough, where } from '../network/operations';
import { expandLike, type Tensor, tensorOf } from '../network/tensor';

export type Gate = NonNullable<HarsanyiOptions['gate']>;

/** What a network computes. The units of all blocks stand one after another. */
export interface Reading {
  /** [rows, outputs] */
  outputs: Tensor;
  /** [rows, outputs, units]: what each unit adds to each output. */
  effects: Tensor;
}

export interface HarsanyiNet {
  /** `mask` is [rows, players], with 0 for an absent one. */
  read(inputs: Tensor, mask?: Tensor): Reading;
  /** Each unit's children as they are now. The players are numbered first, and the units after them. */
  children(): number[][];
}

/**
 * The paper's β. Adam undoes a factor on a gradient, so it multiplies the scores instead, which then move that
 * much faster than the weights.
 */
export const STEEPNESS = 2;

/** 1 for a child and else 0, with the gradient of a sigmoid. */
export function selectChildren(scores: Tensor): Tensor {
  return straightThrough(scores.greater(0), scores.mul(STEEPNESS).sigmoid());
}

/**
 * The AND over each unit's children. `sizes` are the candidates' absolute values, times the paper's γ, and
 * `overChildren` adds a number of each candidate up over each unit's children.
 */
export function gateOf(gate: Gate, sizes: Tensor, overChildren: (each: Tensor) => Tensor): Tensor {
  const isAbsent = sizes.equal(0);
  const absentChildren = overChildren(isAbsent);
  // A strict test has no slope by which to learn that a child shuts its unit too often.
  const isOpen = straightThrough(absentChildren.equal(0), absentChildren.neg().exp());
  if (gate === 'hard') return isOpen;
  // The zeros are kept apart: a logarithm cannot take them, and a small number in their place would leak.
  const logarithms = overChildren(where(isAbsent, 1, sizes.max(1e-6).tanh()).log());
  if (gate === 'product') return logarithms.exp().mul(isOpen);
  const counts = overChildren(expandLike(tensorOf(1), sizes));
  return logarithms.div(counts.max(1)).exp().mul(isOpen);
}
