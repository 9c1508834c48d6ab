import type { AcquisitionResult } from '../../protocol/results/acquire';
import type { Study } from '../../protocol/options/options';
import { isImageFile } from '../../protocol/study/pieces-sources';
import { RESULT_VERSION } from '../../protocol/results/results';
import { countOf, quote } from '../../protocol/words';
import type { Job } from '../job';
import { readLabels } from '../setup/labels';
import type { Loader } from '../setup/loader';
import { dialsOf } from '../probe/dials';
import { selectRows } from '../setup/selection';
import { type Acquirer, prospectOf } from './acquirer';
import { advise, replay } from './advice';
import { evaluate } from './evaluation';
import { readGiven, withGiven } from './images/given';
import { readKnown } from './known';

/** Fewer test rows than this give intervals that hide most differences. */
const FEW_TEST_ROWS = 100;

/** Learns what to measure next, scores that, and applies it to the cases that the options name. */
export async function acquire(study: Study, loader: Loader, job: Job): Promise<AcquisitionResult> {
  const { known, rows, policy, context } = study.options;
  const prospect = await prospectOf(study, loader, job);
  const { setup } = prospect;
  // Mistakes in these must not show only after the training.
  const reading = known && readKnown(setup, await dialsOf(setup, study.oneHot, job), known);
  const picks = rows === undefined ? [] : selectRows(rows, setup.data.table);
  const given = setup.folder && isImageFile(study.data) && (await readGiven(study, setup.folder, loader));

  const acquirer = await prospect.train();
  const result = await summarise(acquirer, job);
  if (policy === 'mlp' && context !== undefined)
    result.warnings.push('The mlp policy sees only the present step, so it has no use for a context.');
  if (given) return withGiven(result, acquirer, given);
  if (reading) {
    result.cases.push(await advise(acquirer, reading));
    result.warnings.push(...reading.notes);
  }
  return { ...result, cases: [...result.cases, ...(await replay(acquirer, picks))] };
}

export async function summarise(acquirer: Acquirer, job: Job): Promise<AcquisitionResult> {
  const { setup, plan, split, mostCost, confidence } = acquirer;
  const { model, data, target, folder } = setup;
  const features = setup.players.map(({ name }) => name);
  const evaluation = await evaluate(acquirer, job);
  return {
    schemaVersion: RESULT_VERSION,
    analysis: 'acquire',
    warnings: [...acquirer.warnings, ...caveats(acquirer)],
    model: model.name,
    data: data.table.name,
    seed: plan.seed,
    features,
    ...(folder && { pieceSide: folder.shrinker.side }),
    ...(model.task === 'classification' && { classes: model.outputs }),
    ...(target && readLabels(setup) && { target: target.name }),
    trainOn: plan.trainOn,
    policy: plan.policy,
    context: plan.context,
    teacher: acquirer.teacher,
    split,
    opening: acquirer.opening.map((feature) => features[feature]),
    openingScores: acquirer.openingScores,
    staticOrder: acquirer.staticOrder.map((feature) => features[feature]),
    ...(evaluation.byCost && { costs: plan.costs }),
    mostCost,
    confidence,
    ...evaluation,
    // It was scored without a limit on the cost.
    ...(mostCost === undefined && { firstStage: acquirer.firstStage }),
    trainings: acquirer.trainings,
    cases: [],
  };
}

function caveats({ setup, split }: Acquirer): string[] {
  const labels = readLabels(setup);
  const unlabelled = labels?.values.filter((label) => !Number.isFinite(label)).length ?? 0;
  const noun = setup.folder ? 'image' : 'row';
  return [
    labels?.note,
    setup.target &&
      !labels &&
      `${quote(setup.target.name)} does not hold what ${setup.model.name} predicts, so scores are against the model's own predictions.`,
    unlabelled > 0 && `${countOf(unlabelled, 'row')} without a label took no part.`,
    split.test < FEW_TEST_ROWS &&
      `With ${countOf(split.training, noun)} to train on and ${split.test} to test on, the policy learns little beyond a fixed order and the intervals are wide. Give more ${noun}s if you have them.`,
  ].filter((caveat) => typeof caveat === 'string');
}
