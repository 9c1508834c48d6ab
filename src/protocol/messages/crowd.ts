import * as z from 'zod';

/** One feature's points in a crowd. */
export interface CrowdPoints {
  attributions: Float64Array;
  standardErrors?: Float64Array;
  /** The feature's value, or its index in `levels`. NaN is missing. */
  positions: Float32Array | Float64Array;
  levels?: string[];
}

/** The rows of a plot of many rows, in arrays that cross from process to page without being parsed. */
export interface Crowd {
  rows: Int32Array;
  points: CrowdPoints[];
}

/** What a result may carry when it has more rows than its own points. */
export interface Crowded {
  /** From the worker to the extension host, and in a saved result. */
  crowd?: Crowd;
  /** In its place from the host to a page, which asks for the crowd only if it is going to draw it. */
  crowdId?: number;
}

/** One feature at a time, so that no message holds up the editor. The first comes with the rows. */
export interface CrowdPart {
  type: 'crowdPart';
  crowdId: number;
  feature: number;
  points: CrowdPoints;
  rows?: Int32Array;
}

export const crowdAskSchema = z.object({
  type: z.literal('crowdPart'),
  crowdId: z.int(),
  feature: z.int().min(0),
});
export type CrowdAsk = z.infer<typeof crowdAskSchema>;
