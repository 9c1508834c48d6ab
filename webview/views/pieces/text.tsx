import { type CSSProperties, Fragment, type ReactElement, useMemo } from 'react';
import { quantityName } from '../../../src/protocol/wording/describe';
import type { PiecesView, TextPlaces } from '../../../src/protocol/results/pieces';
import { sharesOf } from '../../../src/protocol/wording/pieces-effects';
import { PIECE_NOUNS } from '../../../src/protocol/wording/pieces';
import { waterfall } from '../../charts/waterfall';
import { ChartCard } from '../../components/chart-card';
import { RowPicker } from '../../components/row-picker';
import { useNarrow } from '../../components/use-narrow';
import { Legend, Readout } from './readout';
import { Frame, type PiecesProps, type Spot } from './frame';

const MOST_STEPS = 8;
/** How much is shown of what the model does not see. */
const UNSEEN_LENGTH = 80;

/** Why the model predicts what it does for one text. */
export function Text({ state, remedy }: PiecesProps): ReactElement {
  return (
    <>
      {state.info.study.textColumn !== undefined && <RowPicker state={state} />}
      <Frame state={state} remedy={remedy}>
        {(view, spot) =>
          view.subject.kind === 'text' && (
            <>
              <section className="card">
                <div className="legend">
                  <Legend view={view} />
                </div>
                <Words view={view} where={view.subject} spot={spot} />
                <Readout view={view} spot={spot} />
              </section>
              {view.explained && <Steps explained={view.explained} where={view.subject} />}
            </>
          )
        }
      </Frame>
    </>
  );
}

function Words({ view, where, spot }: { view: PiecesView; where: TextPlaces; spot: Spot }): ReactElement {
  const { text, places, truncatedAt = text.length } = where;
  const shares = view.explained ? sharesOf(view.explained.explanation) : places.map(() => 0);
  return (
    <p className="words" dir="auto" onMouseLeave={() => spot.set([])}>
      {places.map(({ start, end }, piece) => (
        <Fragment key={start}>
          {text.slice(places[piece - 1]?.end ?? 0, start)}
          <mark
            className={shares[piece] > 0 ? 'raises' : 'lowers'}
            aria-current={spot.pieces.includes(piece)}
            style={{ '--share': `${Math.abs(100 * shares[piece])}%` } as CSSProperties}
            onMouseEnter={() => spot.set([piece])}
          >
            {text.slice(start, end)}
          </mark>
        </Fragment>
      ))}
      {text.slice(places.at(-1)?.end, truncatedAt)}
      {truncatedAt < text.length && (
        <del title="The model does not see this.">
          {text.slice(truncatedAt, truncatedAt + UNSEEN_LENGTH)}
          {truncatedAt + UNSEEN_LENGTH < text.length && '…'}
        </del>
      )}
    </p>
  );
}

function Steps({
  explained,
  where,
}: Required<Pick<PiecesView, 'explained'>> & { where: TextPlaces }): ReactElement {
  const isNarrow = useNarrow();
  const { summary, explanation } = explained;
  const unit = quantityName(summary);
  const figure = useMemo(() => {
    const { features } = summary;
    return waterfall({ explanation, features, cells: features.map(() => ''), unit }, MOST_STEPS, isNarrow);
  }, [explained, isNarrow]);
  const title = `What each ${PIECE_NOUNS[where.cut]} adds`;
  return <ChartCard name="words" title={title} summary={`${title} to the ${unit}`} figure={figure} />;
}
