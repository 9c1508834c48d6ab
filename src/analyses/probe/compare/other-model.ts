import { mapColumns } from '../../../models/mapping';
import type { Model } from '../../../models/model';
import { InputError } from '../../../protocol/errors';
import type { Study } from '../../../protocol/options/options';
import { listOf } from '../../../protocol/words';
import type { Inquiry } from '../../explain/inquiry';
import type { Job } from '../../job';
import { type Labels, readLabels } from '../../setup/labels';
import type { Loader } from '../../setup/loader';
import { findClass } from '../../setup/quantity';
import { openSide } from './sides';

interface ModelPair {
  inquiries: Inquiry[];
  /** For each output of the first model, the same output of the second. */
  counterparts: number[];
  warnings: string[];
}

/** Both models, asked about the same class on the same scale. */
export async function openModels(study: Study, loader: Loader, job: Job): Promise<ModelPair> {
  const first = await openSide(study, loader, job);
  const other = await otherStudy(study, loader);
  const { setup, output } = first.question;
  const { model } = await loader.setup(other);
  const { counterparts, warnings } = matchOutputs(setup.model, model);
  const options = {
    ...other.options,
    class: counterparts.length > 1 ? model.outputs[counterparts[output]] : undefined,
  };
  const second = await openSide({ ...other, options }, loader, job);

  const [one, two] = [first.question, second.question];
  // A score before softmax has an arbitrary level, which would pass for a disagreement.
  if (one.scorer.unit === two.scorer.unit && (one.scale === 'output' || counterparts.length === 2))
    return { inquiries: [first, second], counterparts, warnings };
  if (study.options.scale === 'logit')
    warnings.push(
      'With more than two classes, the logits of two models share no scale, so their probabilities are compared.',
    );
  const inquiries = [
    await openSide({ ...study, options: { ...study.options, scale: 'output' } }, loader, job),
    await openSide({ ...other, options: { ...options, scale: 'output' } }, loader, job),
  ];
  return { inquiries, counterparts, warnings };
}

/** The labels in each model's terms. One that names its classes unlike the target borrows the other's reading. */
export function labelsOf({ inquiries, counterparts }: ModelPair): (Labels | undefined)[] {
  const [first, second] = inquiries.map(({ question }) => readLabels(question.setup));
  const mapped = (labels: Labels | undefined, classOf: (label: number) => number): Labels | undefined =>
    labels && { values: labels.values.map((label) => (Number.isNaN(label) ? NaN : classOf(label))) };
  return [
    first ?? mapped(second, (label) => counterparts.indexOf(label)),
    second ?? mapped(first, (label) => counterparts[label]),
  ];
}

/** The study with the other model, and with those of its choices that fit that model. */
async function otherStudy(study: Study, loader: Loader): Promise<Study> {
  const plain = {
    ...study,
    model: study.otherModel,
    modelOutput: undefined,
    mapping: undefined,
    groups: undefined,
  };
  const [file, table] = [await loader.model(plain), await loader.table(study.data, study)];
  const { otherFeatures } = study.options;
  const choices = (otherFeatures ? [otherFeatures] : [study.features, undefined]).map((features) => {
    const names = mapColumns(file, table, { ...plain, features }).slots.map(({ name }) => name);
    const mapping = Object.fromEntries(
      Object.entries(study.mapping ?? {}).filter(([name]) => names.includes(name)),
    );
    return { ...plain, features, mapping };
  });
  const fitting = choices.find((choice) => !mapColumns(file, table, choice).problem);
  if (!fitting) {
    const { problem } = mapColumns(file, table, choices[0]);
    throw new InputError(
      `${problem} This is the other model, whose columns are listed by --other-features, or in Setup.`,
    );
  }
  const { players, data } = await loader.setup(fitting);
  const taken = [...players, ...data.columns].map(({ name }) => name);
  const groups = Object.entries(study.groups ?? {})
    .map(([name, members]) => [name, members.filter((member) => taken.includes(member))] as const)
    .filter(([, members]) => members.length > 0);
  return groups.length > 0 ? { ...fitting, groups: Object.fromEntries(groups) } : fitting;
}

function matchOutputs(first: Model, second: Model): Omit<ModelPair, 'inquiries'> {
  const { length } = first.outputs;
  if (first.task === second.task && length === second.outputs.length) {
    const counterparts = first.outputs.map((name, at) =>
      first.task === 'regression' ? at : findClass(second.outputs, name),
    );
    if (!counterparts.includes(-1)) return { counterparts, warnings: [] };
    const numbered = [first, second].find(({ outputs }) => outputs.every((name, at) => name === String(at)));
    if (numbered) {
      const { outputs } = numbered === first ? second : first;
      const warning = `${numbered.name} only numbers its classes. They are taken to be ${listOf(outputs)}, in that order.`;
      return { counterparts: [...outputs.keys()], warnings: [warning] };
    }
  }
  const what = ({ task, outputs }: Model): string =>
    task === 'classification'
      ? `the classes ${listOf(outputs)}`
      : outputs.length > 1
        ? `${outputs.length} numbers`
        : 'a number';
  throw new InputError(
    `${first.name} predicts ${what(first)}, but ${second.name} predicts ${what(second)}. Choose two models of the same target.`,
  );
}
