import type { InquirySummary, RowExplanation } from './results';
import type { Training } from './training';

export interface NamedInteraction {
  features: string[];
  value: number;
}

/** What a trained HarsanyiNet relies on. Its fit is in `standIns`. */
export interface HarsanyiResult extends InquirySummary {
  analysis: 'train harsanyinet';
  trainedOn: 'model' | 'labels';
  modelRows: number;
  blocks: {
    units: number;
    /** The share of them that is active on a held-out row. */
    activity: number;
    /** How many features a unit depends on, on average. */
    fieldSize: number;
  }[];
  /** How many rows `interactions` is about. */
  rowCount: number;
  /** All that the network has, the strongest first. `strength` is the mean absolute value. */
  interactions: { features: string[]; strength: number }[];
  training: Training;
}

export interface RowSpectrum {
  row: number;
  prediction: number;
  /** With the players at the reference point, and the other features as they are. */
  baseline: number;
  players: string[];
  /** The features that differ from the reference point, but kept the row's values. */
  held: string[];
  /** How many interactions the players have. */
  count: number;
  /** How many of the strongest hold 95% of all strength, and what the sum of the rest is. */
  salient: number;
  remainder: number;
  /** The absolute values of the strongest thousand, falling. */
  strengths: number[];
  /** The share of all strength in interactions of 1, 2, 3 and more features. */
  byOrder: number[];
  interactions: NamedInteraction[];
}

/** The model's own Harsanyi interactions, against one reference point. */
export interface SpectrumResult extends InquirySummary {
  analysis: 'spectrum';
  modelRows: number;
  rows: RowSpectrum[];
}

export interface HarsanyiView {
  spectrum?: SpectrumResult;
  /** Left out until the user has asked for the training. */
  network?: {
    result: HarsanyiResult;
    explanation: RowExplanation;
    cells: string[];
    interactions: NamedInteraction[];
  };
}

/** The interactions that count as salient hold this share of all strength. */
export const SALIENT_SHARE = 0.95;
