import type { ReactElement } from 'react';
import { badgeOf, describeRanks } from '../../src/protocol/results/ranks';
import type { RowExplanation } from '../../src/protocol/results/results';
import { listOf } from '../../src/protocol/words';
import '../styles/badge.css';
import { Icon } from './controls';

/** Says how much of an explanation's order is more than sampling noise. */
export function Badge({
  explanation,
  features,
  isOfStandIn = false,
}: {
  explanation: RowExplanation;
  features: string[];
  /** The intervals then leave out how far the stand-in is from the model. */
  isOfStandIn?: boolean;
}): ReactElement {
  const certificate = badgeOf(explanation);
  const { certified, tied } = certificate;
  const basis = explanation.exact
    ? 'The values are exact for this background, so no sampling noise is in their order.'
    : 'A rank is certain when its 95% interval clears those of all lower features.';
  const open =
    tied.length > 0
      ? ` Tied: ${listOf(
          tied.map((feature) => features[feature]),
          6,
        )}.`
      : '';
  return (
    <span className={`badge ${certified > 0 ? 'certain' : 'unsettled'}`} title={basis + open}>
      <Icon name={certified > 0 ? 'verified' : 'unverified'} />
      {describeRanks(certificate)}
      {isOfStandIn && ', for the stand-in'}
    </span>
  );
}
