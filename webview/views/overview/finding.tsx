import { type ReactElement, useEffect, useRef, useState } from 'react';
import { type Finding, KIND_TITLES } from '../../../src/protocol/results/audit';
import { countOf } from '../../../src/protocol/words';
import { Icon, IconButton } from '../../components/controls';
import { PlotCard } from '../../components/plot-card';
import { send, setOption } from '../../host';
import type { TabProps } from '../tab';
import { SilenceForm } from './silence';

/** Further findings start with their evidence folded away. */
const MOST_UNFOLDED = 3;
const MOST_COLUMNS = 3;
const MOST_ROWS = 10;

interface Props extends TabProps {
  finding: Finding;
  rank: number;
  cause?: Finding;
}

export function FindingCard({ finding, rank, cause, state, subject, openRow, openTab }: Props): ReactElement {
  const { id, kind, severity, columns, message, remedy, evidence, link, features } = finding;
  const card = useRef<HTMLElement>(null);
  const [choice, setChoice] = useState<boolean>();
  const [isSilencing, setIsSilencing] = useState(false);
  const isSought = subject === id;
  const isUnfolded = choice ?? (isSought || rank < MOST_UNFOLDED);
  useEffect(() => {
    if (!isSought) return;
    setChoice(true);
    card.current?.scrollIntoView({ block: 'start' });
  }, [isSought, state.info.spotlight?.serial]);

  const follow = (): void => {
    if (link.row !== undefined) send({ type: 'selectRow', row: link.row });
    openTab(link.tab, link.subject);
  };
  return (
    <article ref={card} className={`audit-finding ${severity}`} data-finding={id} aria-current={isSought}>
      <header>
        <span role="img" aria-label={severity} title={severity}>
          <Icon name={severity} />
        </span>
        <h3>
          {KIND_TITLES[kind]}
          {columns.slice(0, MOST_COLUMNS).map((column) => (
            <span key={column} className="feature">
              {column}
            </span>
          ))}
          {columns.length > MOST_COLUMNS && (
            <span className="hint">and {columns.length - MOST_COLUMNS} more</span>
          )}
        </h3>
        <IconButton
          icon={isUnfolded ? 'chevron-up' : 'chevron-down'}
          label={isUnfolded ? 'Hide the evidence' : 'Show the evidence'}
          onClick={() => setChoice(!isUnfolded)}
        />
      </header>
      <p className="message">{message}</p>
      {cause && (
        <p className="hint">
          Probably a symptom of{' '}
          <button className="link" onClick={() => openTab('Overview', cause.id)}>
            {[KIND_TITLES[cause.kind].toLowerCase(), ...cause.columns.slice(0, 1)].join(' in ')}
          </button>
          .
        </p>
      )}
      {isUnfolded && (
        <>
          <PlotCard plot={evidence} name={`evidence-${id}`} />
          <Rows finding={finding} openRow={openRow} />
        </>
      )}
      <p className="remedy">
        <Icon name="lightbulb" />
        <span>{remedy}</span>
      </p>
      {isSilencing ? (
        <SilenceForm id={id} info={state.info} onClose={() => setIsSilencing(false)} />
      ) : (
        <div className="actions">
          {features && (
            <button title={features.join(', ')} onClick={() => setOption('features', features)}>
              Apply this column order
            </button>
          )}
          {link.tab !== 'Overview' && (
            <button className="link" title={link.command} onClick={follow}>
              {link.title}
            </button>
          )}
          <button className="link silence" onClick={() => setIsSilencing(true)}>
            Silence…
          </button>
        </div>
      )}
    </article>
  );
}

function Rows({ finding: { rows, file }, openRow }: Pick<Props, 'finding' | 'openRow'>): ReactElement | null {
  if (rows.length === 0) return null;
  return (
    <p className="rows hint">
      <span>{file === 'train' ? 'Training rows' : 'Rows'}</span>
      {rows.slice(0, MOST_ROWS).map((row) =>
        // Only rows of the data can be explained.
        file === 'train' ? (
          <button
            key={row}
            className="link"
            aria-label={`Show training row ${row}`}
            onClick={() => send({ type: 'showTrainingRow', row, isOfTrain: true })}
          >
            {row}
          </button>
        ) : (
          <button key={row} className="link" aria-label={`Explain row ${row}`} onClick={() => openRow(row)}>
            {row}
          </button>
        ),
      )}
      {rows.length > MOST_ROWS && <span>and {countOf(rows.length - MOST_ROWS, 'other')}</span>}
    </p>
  );
}
