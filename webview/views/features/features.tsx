import { type ReactElement, useMemo } from 'react';
import { type FeaturesView, rankedFeatures } from '../../../src/protocol/results/importance';
import { firstLookOf } from '../../../src/protocol/results/first-look';
import { GAP_MEANINGS, IMPORTANCE_CHOICES } from '../../../src/protocol/options/importance-choices';
import { methodColumns } from '../../charts/methods';
import { Activity } from '../../components/activity';
import { ChartCard } from '../../components/chart-card';
import { Notice } from '../../components/controls';
import '../../styles/features.css';
import type { TabProps } from '../tab';
import { MethodDetails, MOST_FEATURES } from './details';
import { MethodPicker } from './picker';

/** More columns than this are too narrow to read, and go on in another chart. */
const MOST_COLUMNS = 4;

/** Which features matter overall, by several methods. */
export function Features({ state, remedy, subject }: TabProps): ReactElement {
  return (
    <>
      <MethodPicker state={state} />
      <Activity name="importance" state={state.importance} doing="Methods done" remedy={remedy}>
        {(view) => (
          <Comparison view={view} marked={subject} isFinal={state.importance.status !== 'running'} />
        )}
      </Activity>
    </>
  );
}

function Comparison({
  view,
  marked,
  isFinal,
}: {
  view: FeaturesView;
  marked?: string;
  isFinal: boolean;
}): ReactElement {
  const { results, problems, gaps } = view;
  const rough = results.find(({ warnings }) => firstLookOf(warnings));
  const { features, figures } = useMemo(() => {
    const columns = results.map((result) => ({ ...result, title: IMPORTANCE_CHOICES[result.choice].title }));
    const features = [...new Set(results.flatMap(rankedFeatures))];
    const starts = [...columns.keys()].filter((at) => at % MOST_COLUMNS === 0);
    const figures = starts.map((at) =>
      methodColumns(columns.slice(at, at + MOST_COLUMNS), features, MOST_FEATURES, marked),
    );
    return { features, figures };
  }, [results, marked]);
  return (
    <>
      <Leaders results={results} />
      {!isFinal && rough && (
        <p className="hint">
          {IMPORTANCE_CHOICES[rough.choice].title}: {firstLookOf(rough.warnings)}
        </p>
      )}
      {figures.map((figure, at) => (
        <ChartCard
          key={at}
          name={at === 0 ? 'methods' : `methods-${at + 1}`}
          title={at === 0 ? 'The methods side by side' : 'Further methods'}
          summary="Each feature's importance by each method"
          figure={figure}
        >
          {at === figures.length - 1 && (
            <p className="hint">
              Each method has its own scale. Whiskers are 95% intervals.{' '}
              {features.length > MOST_FEATURES && `The table has all ${features.length} features.`}
            </p>
          )}
        </ChartCard>
      ))}
      {gaps.length > 0 && (
        <section className="card">
          <h2>What the gaps mean</h2>
          <dl className="gaps">
            {gaps.map(({ kind, features }) => (
              <div key={kind} data-gap={kind}>
                <dt>
                  <Chips names={features} tone={kind === 'harmful' ? 'raises' : ''} />
                </dt>
                <dd>{GAP_MEANINGS[kind]}</dd>
              </div>
            ))}
          </dl>
        </section>
      )}
      {problems.map(({ choice, message }) => (
        <Notice key={choice} kind="warning">
          {IMPORTANCE_CHOICES[choice].title} was left out. {message}
        </Notice>
      ))}
      {results.map((result) => (
        <MethodDetails key={result.choice} result={result} isFinal={isFinal} />
      ))}
    </>
  );
}

function Leaders({ results }: Pick<FeaturesView, 'results'>): ReactElement {
  const useful = results.filter(({ values }) => values.some((value) => value > 0));
  const leaders = [...new Set(useful.map((result) => rankedFeatures(result)[0]))];
  if (results.length === 0) return <p className="headline">No method is chosen. Tick one above.</p>;
  if (leaders.length === 0) return <p className="headline">No feature improves the predictions.</p>;
  return (
    <p className="headline">
      {leaders.length > 1 && 'Which feature matters most depends on the question: '}
      <Chips names={leaders} />
      {leaders.length === 1 && ` matters most${useful.length > 1 ? ', by every method' : ''}.`}
    </p>
  );
}

function Chips({ names, tone = '' }: { names: string[]; tone?: string }): ReactElement {
  return (
    <span className="chips">
      {names.map((name) => (
        <span key={name} className={`feature ${tone}`}>
          {name}
        </span>
      ))}
    </span>
  );
}
