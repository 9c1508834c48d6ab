import { acquire } from '../src/analyses/acquire/acquire';
import { UNWATCHED } from '../src/analyses/job';
import { Loader } from '../src/analyses/setup/loader';
import { ORDER_NAMES } from '../src/protocol/results/acquire';
import { writeGateTask } from './support/acquire-image-task';
import type { Figure } from './support/figure';

/** Acquisition on 1,000 images of 24 by 24 pixels, whose best honest policy is known. */
export async function run(): Promise<Figure[]> {
  const study = { ...writeGateTask('out/bench/gate', 1000, 8), pieceCount: 9, options: { mostFeatures: 2 } };
  const before = process.cpuUsage();
  const { stopping, byFeatures, teacher } = await acquire(study, new Loader(), UNWATCHED);
  const rivals = ORDER_NAMES.map((name) => `${name} ${byFeatures.scores[name][1].value.toFixed(3)}`);
  return [
    {
      name: 'gate images, accuracy with 2 pieces',
      value: stopping[stopping.length - 1].score.value,
      atLeast: 0.98,
      detail: `AUROC: ${rivals.join(', ')}`,
    },
    { name: "gate images, FastSHAP's relative error", value: teacher.relativeError! },
    { name: 'gate images, seconds of processor time', value: process.cpuUsage(before).user / 1e6 },
  ];
}
