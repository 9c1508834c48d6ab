import { type ReactElement, useMemo, useState } from 'react';
import type { PieceOrderView } from '../../../src/protocol/results/acquire';
import {
  adviceSentence,
  caseTable,
  guessText,
  wholeImageSentence,
} from '../../../src/protocol/wording/acquire';
import { Activity } from '../../components/activity';
import { ChartCard } from '../../components/chart-card';
import { FileChoice } from '../../components/file-choice';
import { PlainTable } from '../../components/plain-table';
import { askToTrain } from '../../host';
import '../../styles/acquire.css';
import { pictureFigure } from '../pieces/canvas';
import { pictureOf } from '../pieces/picture';
import type { TabProps } from '../tab';
import { Scores } from './scores';
import { ImageSettings } from './settings';

/** Dim and flat, so that the shape can be made out but not mistaken for what the predictor sees. */
const HIDDEN = 'grayscale(1) contrast(0.15) brightness(0.75)';

/** The order in which a policy reveals the pieces of an image, and how few are enough. */
export function PieceOrder({ state, remedy }: TabProps): ReactElement {
  const { value, status } = state.pieceOrder;
  const { trainImages } = state.info.study;
  return (
    <div className="acquire">
      <section aria-label="This image">
        <h2>Where should one look next?</h2>
        <p className="actions">
          Learn from <FileChoice name="trainImages" file={trainImages} unset="a folder of images…" />
        </p>
        <Activity name="pieceOrder" state={state.pieceOrder} doing="Learning where to look" remedy={remedy}>
          {({ trained }) =>
            trained ? (
              <>
                <Order {...trained} />
                <h2 className="part">How few pieces are enough?</h2>
                <Scores result={trained.result} />
              </>
            ) : (
              <Invitation hasFolder={trainImages !== undefined} isBusy={status === 'running'} />
            )
          }
        </Activity>
      </section>
      <ImageSettings state={state} isOpen={!value?.trained} />
    </div>
  );
}

function Invitation({ hasFolder, isBusy }: { hasFolder: boolean; isBusy: boolean }): ReactElement {
  return (
    <>
      <p className="headline">See the image uncovered piece by piece, each chosen from those before it.</p>
      <p className="hint">
        That is learned once from a folder of some hundreds of images like this one, with a sub-folder for
        each class if you have labels. The model is run on about 130,000 masked copies, so it should be a
        small one.{hasFolder ? '' : ' Choose the folder first.'}
      </p>
      <div className="buttons">
        <button disabled={!hasFolder || isBusy} onClick={() => askToTrain('pieceOrder')}>
          Train
        </button>
      </div>
    </>
  );
}

function Order({ result, where, pixels }: NonNullable<PieceOrderView['trained']>): ReactElement {
  const [advice] = result.cases;
  const { start, steps } = advice;
  const [wanted, setWanted] = useState(Infinity);
  const count = Math.min(wanted, steps.length);
  const { header, rows } = caseTable(advice, result);
  const table = {
    header: ['Step', ...header],
    rows: rows.map((row, step) => [String(step), ...row]),
    format: String,
  };
  const picture = useMemo(() => pictureOf(where, pixels), [where, pixels]);
  const figure = useMemo(() => {
    const known = steps.slice(0, count).map(({ feature }) => result.features.indexOf(feature));
    return pictureFigure(picture, table, (brush) => {
      brush.image(HIDDEN);
      brush.reveal(known);
      brush.borders();
      brush.outline(known.slice(-1));
      known.forEach((piece, step) => brush.label(piece, String(step + 1), true));
    });
  }, [picture, result, count]);
  const stepped = table.rows.map(([step, ...cells], at) => [
    <button className="link" aria-current={at === count} onClick={() => setWanted(at)}>
      {step}
    </button>,
    ...cells,
  ]);
  return (
    <>
      <p className="headline">
        {adviceSentence(advice, result)} {wholeImageSentence(result)}
      </p>
      <div className="piece-order">
        <ChartCard
          name="piece-order"
          title="The order of the pieces"
          summary="The image, with the revealed pieces numbered in their order and the others dimmed"
          figure={figure}
        >
          <label className="stepper">
            <input
              type="range"
              aria-label="Pieces revealed"
              max={steps.length}
              value={count}
              onChange={({ target }) => setWanted(target.valueAsNumber)}
            />
            <output>
              After {count}: {guessText(steps[count - 1] ?? start, result)}
            </output>
          </label>
        </ChartCard>
        <PlainTable header={table.header} rows={stepped} alignment="rllrrr" />
      </div>
      <p className="hint">
        The steps' predictions come from the masked predictor, a new model, and not from {result.model}.
      </p>
    </>
  );
}
