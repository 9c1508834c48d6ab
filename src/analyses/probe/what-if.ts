import type { Encoded } from '../../models/encode';
import { InputError } from '../../protocol/errors';
import type { Study } from '../../protocol/options/options';
import type {
  Edit,
  EditableFeature,
  FeatureValue,
  WhatIfResult,
  WhatIfSide,
} from '../../protocol/results/probe';
import type { ExplainResult, RowExplanation } from '../../protocol/results/results';
import { explainRows } from '../explain/explain';
import { type Inquiry, openInquiry } from '../explain/inquiry';
import { type Question, withData } from '../explain/question';
import type { Job } from '../job';
import type { Loader } from '../setup/loader';
import { checkRow } from '../setup/selection';
import type { Setup } from '../setup/setup';
import { type Dial, dialsOf, readDial, spreadIndices } from './dials';
import { editedRow, readEdit } from './edits';

/** A list with more entries than this is of no use in a form. */
const MOST_LEVELS = 500;

/** Each edit is compared with the same unedited row, so the latest is kept. */
const unedited = new WeakMap<Question, { key: string; result: ExplainResult }>();

/** One row explained as it is and as edited. An edit that cannot be used is left out, and `editable` says why. */
export async function whatIf(
  study: Study,
  row: number,
  edits: Edit[],
  loader: Loader,
  job: Job,
): Promise<WhatIfResult & { editable: EditableFeature[] }> {
  checkRow(row, await loader.table(study.data, study));
  const { outcome, ...options } = study.options;
  const inquiry = await openInquiry(
    { ...study, options: outcome ? { ...options, game: 'do' } : options },
    loader,
    job,
  );
  const { setup } = inquiry.question;
  const { editable, values } = await readEdits(setup, await dialsOf(setup, study.oneHot, job), row, edits);
  const edited = editedRow(setup, row, values);

  const before = await explainUnedited(inquiry, row, job);
  const after =
    values.size === 0
      ? before
      : await explainRows({ ...inquiry, question: withData(inquiry.question, edited) }, [0], job);
  const sideOf = async (explanation: RowExplanation, data: Encoded, at: number): Promise<WhatIfSide> => ({
    ...explanation,
    row,
    probabilities: before.classes && [...(await setup.model.predict(data.rows([at])))],
  });

  const { rows, ...summary } = { ...before, normalisedImportance: undefined };
  const own = setup.data.rows([row]).cells;
  const warnings = [
    ...before.warnings,
    ...after.warnings.map((warning) =>
      after === before ? warning : warning.replace(/^Row 0\b/, 'The edited row'),
    ),
    ...(outcome ? ['An edited row has no observed outcome, so the prediction is explained instead.'] : []),
  ];
  return {
    ...summary,
    analysis: 'what-if',
    warnings: [...new Set(warnings)],
    method: before.exact ? after.method : before.method,
    exact: before.exact && after.exact,
    converged: before.converged && after.converged,
    modelRows: before.modelRows + (after === before ? 0 : after.modelRows),
    row,
    changes: [...values].map(([dial, to]) => ({ feature: dial.name, from: readDial(dial, own), to })),
    before: await sideOf(rows[0], setup.data, row),
    after: await sideOf(after.rows[0], edited, 0),
    editable,
  };
}

async function explainUnedited(inquiry: Inquiry, row: number, job: Job): Promise<ExplainResult> {
  const key = JSON.stringify([row, inquiry.options, inquiry.graph?.text]);
  const kept = unedited.get(inquiry.question);
  if (kept?.key === key) return kept.result;
  const result = await explainRows(inquiry, [row], job);
  unedited.set(inquiry.question, { key, result });
  return result;
}

async function readEdits(
  setup: Setup,
  dials: Dial[],
  row: number,
  edits: Edit[],
): Promise<{ editable: EditableFeature[]; values: Map<Dial, FeatureValue> }> {
  const own = setup.data.rows([row]).cells;
  const values = new Map<Dial, FeatureValue>();
  const editable = [];
  for (const dial of dials) {
    const feature = describeDial(dial, readDial(dial, own));
    editable.push(feature);
    feature.text = edits.findLast((edit) => edit.feature === dial.name)?.text;
    if (feature.text === undefined) continue;
    const reading = readEdit(setup, dial, feature.text);
    if ('problem' in reading) feature.problem = reading.problem;
    else if (reading.value !== feature.value) {
      feature.problem = await refusal(
        setup,
        editedRow(setup, row, new Map([...values, [dial, reading.value]])),
      );
      if (feature.problem !== undefined) continue;
      feature.note = reading.note;
      values.set(dial, reading.value);
    }
  }
  return { editable, values };
}

export function describeDial(dial: Dial, value: FeatureValue): EditableFeature {
  const { name, values, patterns } = dial;
  if (patterns)
    return { name, value, levels: spreadIndices(dial, MOST_LEVELS).map((at) => String(values[at])) };
  return { name, value, range: values.length > 0 ? [Number(values[0]), Number(values.at(-1))] : undefined };
}

/** Whether a model can take a value, such as a missing one, shows only when it is run. */
async function refusal({ model }: Setup, edited: Encoded): Promise<string | undefined> {
  try {
    const odd = (await model.predict(edited.rows([0]))).find((value) => !Number.isFinite(value));
    return odd === undefined ? undefined : `${model.name} gives ${odd} with this value. Try another.`;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}
