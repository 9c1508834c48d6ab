import type { InclusionView } from '../../../protocol/results/kl';
import type { View } from '../../view';
import { testInclusion } from './inclusion';

export const inclusionView: View<InclusionView> = ({ study }, loader, job) =>
  testInclusion(study, loader, job);
