import { type ReactElement, type ReactNode, useState } from 'react';
import {
  byMagnitude,
  describeValues,
  numberFormat,
  quantityName,
  rowFormat,
} from '../../../src/protocol/wording/describe';
import type { PiecesView, Subject } from '../../../src/protocol/results/pieces';
import { describePlace, shortClassName } from '../../../src/protocol/wording/pieces';
import type { StudyState } from '../../../src/protocol/messages/views';
import { alignedPercent } from '../../../src/protocol/words';
import { Activity } from '../../components/activity';
import { Assumptions } from '../../components/assumptions';
import { setOption } from '../../host';
import '../../styles/pieces.css';
import { Pairs, Ranks } from './checks';

export interface PiecesProps {
  state: StudyState;
  remedy: ReactNode;
}

/** The pieces that are picked out, by the pointer or the keyboard, and the way to pick others. */
export interface Spot {
  pieces: number[];
  set: (pieces: number[]) => void;
}

/** What the views of an image and of a text share. `children` draws the pieces. */
export function Frame({
  state,
  remedy,
  children,
}: PiecesProps & { children: (view: PiecesView, spot: Spot) => ReactNode }): ReactElement {
  const [picked, set] = useState<number[]>([]);
  const isFinal = state.pieces.status !== 'running' || !!state.pieces.isOutdated;
  return (
    <Activity name="pieces" state={state.pieces} doing="Asking the model" remedy={remedy}>
      {(view) => {
        const { subject, explained } = view;
        const spot = { pieces: picked.filter((piece) => piece < subject.places.length), set };
        const notes = explained ? describeValues(explained.explanation, explained.summary.features) : [];
        return (
          <>
            <Headline view={view} />
            <Classes subject={subject} />
            {children(view, spot)}
            {notes.length > 0 && <p className="hint">{notes.join(' ')}</p>}
            {explained && subject.places.length > 1 && (
              <>
                <Pairs view={view} spot={spot} isBusy={!isFinal} />
                {!explained.explanation.exact && <Ranks view={view} spot={spot} isBusy={!isFinal} />}
              </>
            )}
            {explained && <Assumptions summary={explained.summary} isFinal={isFinal} />}
          </>
        );
      }}
    </Activity>
  );
}

function Headline({ view: { subject, explained } }: { view: PiecesView }): ReactElement {
  if (!explained) return <p className="headline muted">A first estimate is on its way.</p>;
  const { summary, explanation } = explained;
  const { values, prediction, fit } = explanation;
  const format = rowFormat(explanation);
  const order = byMagnitude(values).filter((piece) => format(values[piece]) !== format(0));
  const opponent = order.find((piece) => values[piece] * values[order[0]] < 0);
  // SHAP-KL is about the whole prediction, and not about the figure of one class.
  const isOfWhole = summary.method === 'shap-kl';
  const likeliest = isOfWhole ? subject.topClasses?.[0] : undefined;
  const [helps, hinders] = isOfWhole ? ['gives the prediction away', 'misleads'] : ['raises it', 'lowers it'];
  const clause = (piece: number): ReactElement => (
    <>
      <span className={`feature ${values[piece] > 0 ? 'raises' : 'lowers'}`}>
        {subject.places[piece].name}
        {subject.kind === 'image' && `, ${describePlace(subject, piece)}`}
      </span>{' '}
      {values[piece] > 0 ? helps : hinders} most
    </>
  );
  const figure =
    summary.unit === 'probability'
      ? alignedPercent(prediction)
      : numberFormat(Math.abs(prediction))(prediction);
  return (
    <p className="headline" data-row={subject.row}>
      {likeliest ? (
        <>
          The model says <strong>{shortClassName(likeliest.name)}</strong>.
        </>
      ) : (
        <>
          The {quantityName(summary)} is <strong>{figure}</strong>.
        </>
      )}{' '}
      {fit?.collapsed ? (
        'The neighbourhood collapsed, so the values say little about why'
      ) : order.length === 0 ? (
        'No piece moves it'
      ) : (
        <>
          {clause(order[0])}
          {opponent !== undefined && <>; {clause(opponent)}</>}
        </>
      )}
      .
    </p>
  );
}

function Classes({ subject }: { subject: Subject }): ReactNode {
  const { topClasses } = subject;
  return (
    topClasses && (
      <div className="classes" role="group" aria-label="Likeliest classes">
        {topClasses.map(({ name, probability }, rank) => (
          <button
            key={name}
            className="secondary"
            title={`Explain ${name}`}
            aria-pressed={name === subject.class}
            onClick={() => setOption('class', rank === 0 ? undefined : name)}
          >
            <span>{shortClassName(name)}</span> <span className="muted">{alignedPercent(probability)}</span>
          </button>
        ))}
      </div>
    )
  );
}
