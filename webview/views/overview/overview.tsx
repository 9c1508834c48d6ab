import type { ReactElement } from 'react';
import { type AuditResult, countFindings, KIND_TITLES } from '../../../src/protocol/results/audit';
import { Activity } from '../../components/activity';
import { Icon } from '../../components/controls';
import '../../styles/overview.css';
import type { TabProps } from '../tab';
import { Basis, Sources } from './basis';
import { FindingCard } from './finding';
import { Performance } from './performance';
import { Silenced } from './silence';

/** What is wrong with the model: how well it does, and then the findings, worst first. */
export function Overview(props: TabProps): ReactElement {
  const { state, remedy } = props;
  return (
    <Activity name="audit" state={state.audit} doing="Auditing the model" remedy={remedy}>
      {(result) => (
        <div className="overview">
          <p className="headline">{result.summary}</p>
          <Sources result={result} state={state} />
          <Performance result={result} />
          <Findings {...props} result={result} />
          <Silenced findings={result.silenced} info={state.info} />
          <Basis result={result} />
        </div>
      )}
    </Activity>
  );
}

function Findings({ result, ...tab }: TabProps & { result: AuditResult }): ReactElement {
  const { findings, pending, silenced, skipped } = result;
  const isRunning = tab.state.audit.status === 'running';
  return (
    <section className="findings" aria-label="Findings">
      {findings.length > 0 && (
        <h2>
          Findings <span className="muted">{countFindings(findings)}</span>
        </h2>
      )}
      {findings.map((finding, rank) => (
        <FindingCard
          {...tab}
          key={finding.id}
          finding={finding}
          rank={rank}
          cause={findings.find(({ id }) => id === finding.causedBy)}
        />
      ))}
      {pending.length > 0 && (
        <p className="pending muted" role="status">
          <Icon name={isRunning ? 'loading codicon-modifier-spin' : 'circle-slash'} />
          {isRunning ? 'Still checking' : 'Stopped before checking'}:{' '}
          {pending.map((kind) => KIND_TITLES[kind].toLowerCase()).join(', ')}.
        </p>
      )}
      {findings.length === 0 && pending.length === 0 && (
        <div className="audit-finding clear">
          <header>
            <Icon name="pass" />
            <h3>{silenced.length > 0 ? 'No open findings' : 'No findings'}</h3>
          </header>
          <p>
            {skipped.length > 0 ? 'The checks that could run' : 'The checks'} found nothing
            {silenced.length > 0 && ' else'} that matters.{' '}
            <button className="link" onClick={() => tab.openTab('Many rows')}>
              See what the model relies on
            </button>
          </p>
        </div>
      )}
    </section>
  );
}
