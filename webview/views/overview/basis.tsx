import type { ReactElement } from 'react';
import { type AuditResult, KIND_TITLES } from '../../../src/protocol/results/audit';
import type { StudyState } from '../../../src/protocol/messages/views';
import { countOf } from '../../../src/protocol/words';
import { Warnings } from '../../components/assumptions';
import { Notice, Select } from '../../components/controls';
import { FileChoice } from '../../components/file-choice';
import { setOption } from '../../host';

/** The labels and the training data, each of which makes more checks possible. */
export function Sources({ result, state }: { result: AuditResult; state: StudyState }): ReactElement {
  const { study, isDataEdited } = state.info;
  const { columns = [], slots = [] } = state.inspect.value ?? {};
  const spare = columns.filter((name) => !slots.some(({ column }) => column === name));
  return (
    <>
      <p className={`training hint ${study.train === undefined ? 'live' : ''}`}>
        {study.train !== undefined && 'Training data:'}
        <FileChoice name="train" file={study.train} unset="Choose the training data" />
        {study.train === undefined && 'to check for shift, overlap and overfit too.'}
      </p>
      {isDataEdited && (
        <Notice kind="info">This is the file as last saved. Save it to audit your edits.</Notice>
      )}
      {result.labelledRows === 0 && (
        <Notice kind="info">
          <p>
            Most checks need the true outcomes.{' '}
            {spare.length > 0 ? 'Which column holds them?' : `Add them to ${result.data} as a column.`}
          </p>
          {spare.length > 0 && (
            <div className="buttons">
              <Select
                label="The column with the labels"
                value={study.target}
                choices={spare}
                unset="Choose the target"
                onChange={(target) => setOption('target', target)}
              />
            </div>
          )}
        </Notice>
      )}
    </>
  );
}

/** What was not checked, and what was assumed. */
export function Basis({ result }: { result: AuditResult }): ReactElement {
  const { warnings, skipped, notes, target, isTargetInferred, rowCount, labelledRows, data, seed } = result;
  const reasons = [...new Set(skipped.map(({ reason }) => reason))];
  const titlesFor = (reason: string): string =>
    skipped.flatMap((check) => (check.reason === reason ? KIND_TITLES[check.kind] : [])).join(', ');
  const labelled = labelledRows < rowCount ? `, ${labelledRows.toLocaleString('en-US')} with a label` : '';
  const facts = {
    'Not checked': reasons.map((reason) => `${titlesFor(reason)}: ${reason}`),
    Data: [`${countOf(rowCount, 'row')} of ${data}${labelled}. Seed ${seed}.`],
    Target:
      target === undefined ? [] : [target + (isTargetInferred ? ', inferred from the predictions' : '')],
    Assumed: notes,
  };
  return (
    <footer>
      <Warnings warnings={warnings} />
      <dl className="facts">
        {Object.entries(facts).map(
          ([term, sentences]) =>
            sentences.length > 0 && (
              <div key={term}>
                <dt>{term}</dt>
                <dd>
                  {sentences.map((sentence) => (
                    <p key={sentence}>{sentence}</p>
                  ))}
                </dd>
              </div>
            ),
        )}
      </dl>
    </footer>
  );
}
