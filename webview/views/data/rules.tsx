import type { ReactElement } from 'react';
import type { RuleValuesResult } from '../../../src/protocol/results/rule-values';
import {
  RULE_COLUMNS,
  ruleRows,
  SETTING_COLUMNS,
  settingRows,
} from '../../../src/protocol/wording/rule-values';
import { Activity } from '../../components/activity';
import { Facts, Warnings } from '../../components/assumptions';
import { PlotCards } from '../../components/plot-card';
import type { TabProps } from '../tab';
import { RulePickers, VoteInvitation } from './rules-choices';
import { FoldedTable, Standing, TargetInvitation } from './players';
import { Mistakes, WorstVotes } from './rules-votes';

/** What each labelling rule is worth, which wrong predictions it is behind, and what repairs gain. */
export function Rules({ state, remedy }: TabProps): ReactElement {
  const { target, options } = state.info.study;
  if (target === undefined) return <TargetInvitation state={state} />;
  const { ruleValues } = state;
  const doing = ruleValues.value?.result && !ruleValues.isOutdated ? 'Trying repairs' : 'Valuing rules';
  return (
    <div className="sources">
      {options.votes && <RulePickers state={state} />}
      <Activity
        name="ruleValues"
        state={ruleValues}
        doing={options.votes ? doing : 'Looking for votes'}
        remedy={remedy}
      >
        {(view) =>
          options.votes ? view.result && <Values result={view.result} /> : <VoteInvitation view={view} />
        }
      </Activity>
    </div>
  );
}

function Values({ result }: { result: RuleValuesResult }): ReactElement {
  const { warnings, plots, facts, settings } = result;
  return (
    <>
      <Standing result={result} noun="Rule" unit="added to the chance of the true label" />
      <Warnings warnings={warnings} />
      <FoldedTable title="Credit, accuracy and coverage" header={RULE_COLUMNS} rows={ruleRows(result)} />
      {settings && <FoldedTable title="Settings tried" header={SETTING_COLUMNS} rows={settingRows(result)} />}
      <Mistakes result={result} />
      <WorstVotes result={result} />
      <PlotCards plots={plots} prefix="rules-" />
      <Facts facts={facts} />
    </>
  );
}
