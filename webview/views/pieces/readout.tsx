import type { KeyboardEvent, ReactElement, ReactNode } from 'react';
import { byMagnitude } from '../../../src/protocol/wording/describe';
import type { PiecesView } from '../../../src/protocol/results/pieces';
import { describeEffect } from '../../../src/protocol/wording/pieces-effects';
import { countPieces, describePlace } from '../../../src/protocol/wording/pieces';
import { Badge } from '../../components/badge';
import type { Spot } from './frame';

const STEPS: Record<string, number | undefined> = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };

export function Legend({ view: { explained } }: { view: PiecesView }): ReactNode {
  return (
    explained && (
      <>
        <span className="nowrap">
          lowers <span className="ramp diverging" /> raises
        </span>
        <Badge explanation={explained.explanation} features={explained.summary.features} />
      </>
    )
  );
}

/** Reads out the pieces that are picked. With the focus on it, the arrow keys pick them from the strongest down. */
export function Readout({
  view: { subject, explained },
  spot,
}: {
  view: PiecesView;
  spot: Spot;
}): ReactElement {
  const effectOf = explained && describeEffect(explained.explanation);
  const step = (event: KeyboardEvent): void => {
    if (event.key === 'Escape') spot.set([]);
    const move = STEPS[event.key];
    if (!move || !explained) return;
    event.preventDefault();
    const order = byMagnitude(explained.explanation.values);
    spot.set([order[Math.min(order.length - 1, Math.max(0, order.indexOf(spot.pieces[0]) + move))]]);
  };
  const lineOf = (piece: number): string =>
    `${subject.places[piece].name} (${describePlace(subject, piece)})${effectOf ? `: ${effectOf(piece)}` : ''}`;
  return (
    <p className="readout hint" tabIndex={0} aria-live="polite" onKeyDown={step}>
      {spot.pieces.length > 0
        ? spot.pieces.map(lineOf).join('; ')
        : `${countPieces(subject)}. Point at one, or press the arrow keys here.`}
    </p>
  );
}
