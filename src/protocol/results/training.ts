import * as z from 'zod';
import type { Plot } from './plot';
import { countOf } from '../words';

/** How the training of one network went. */
export interface Training {
  /** What was trained. */
  name: string;
  lossName: string;
  /** The mean loss of each epoch's batches. */
  losses: number[];
  /** The loss on held-out rows after each epoch. Empty if none were held out. */
  heldOutLosses: number[];
  /** The epoch whose weights were kept, from 1. With 0, no epoch improved on the first weights. */
  bestEpoch: number;
  steps: number;
  /** The held-out loss stopped falling, the epochs ran out, or the loss ceased to be finite. */
  stop: 'plateau' | 'limit' | 'diverged';
}

export function describeTraining({ losses, heldOutLosses, bestEpoch, stop }: Training): string {
  const epochs = countOf(losses.length, 'epoch');
  if (losses.length === 0) return 'It has not been trained.';
  if (bestEpoch === 0) return `In ${epochs} the held-out loss did not fall, so the first weights were kept.`;
  const kept = `The weights of epoch ${bestEpoch} were kept.`;
  if (stop === 'diverged') return `Training broke down after ${epochs}. ${kept}`;
  if (stop === 'plateau')
    return `Training stopped after ${epochs}, when the held-out loss no longer fell. ${kept}`;
  return heldOutLosses.length > 0
    ? `Training ran to its limit of ${epochs}. ${kept}`
    : `Training ran for ${epochs}.`;
}

/** The loss curve. */
export function trainingPlot(training: Training): Plot {
  const { name, lossName, losses, heldOutLosses } = training;
  return {
    name: `training-${name.toLowerCase().replace(/[^a-z0-9]+/g, '-')}`,
    title: `Training: ${name}`,
    finding: describeTraining(training),
    axes: ['Epoch', lossName],
    entries: losses.map((_, epoch) => epoch + 1),
    series: [
      { name: 'Training rows', values: losses },
      ...(heldOutLosses.length > 0 ? [{ name: 'Held-out rows', values: heldOutLosses }] : []),
    ],
  };
}

/** Asks for training. Each click makes a new `ticket`. */
export const trainingWishSchema = z.object({ ticket: z.string() });
