import { InputError } from '../../protocol/errors';
import { gameOptionsSchema } from '../../protocol/options/game';
import { trainingOptionsSchema } from '../../protocol/options/learned';
import { explainOptionsSchema, questionOptionsSchema } from '../../protocol/options/options';
import {
  comparisonOptionsSchema,
  counterfactualOptionsSchema,
  dependenceOptionsSchema,
  whatIfOptionsSchema,
} from '../../protocol/options/probe';
import { sourcesWith } from '../../protocol/study/sources';
import { quote } from '../../protocol/words';
import { type Analysis, SAMPLE } from '../analysis';
import { redescribed } from '../redescribed';
import { selectOneRow } from '../setup/selection';
import { compare } from './compare/compare';
import { comparisonReport } from './compare/report';
import { COUNTERFACTUAL_BUDGET, counterfactuals } from './counterfactuals';
import { dependence, SAMPLED_ROWS } from './dependence';
import { dialsOf, findDial } from './dials';
import { counterfactualsReport, dependenceReport, whatIfReport } from './reports';
import { whatIf } from './what-if';

const { rows, budget, scale } = questionOptionsSchema.shape;
const oneRow = redescribed(rows, 'The row of the data, numbered from 0. Default: 0.');

export const PROBES: Record<string, Analysis> = {
  'what-if': {
    description: "Edit a row's values, and see its prediction and attributions before and after.",
    options: explainOptionsSchema
      .omit({ outcome: true })
      .extend({ rows: oneRow, ...whatIfOptionsSchema.shape }),
    example: `${SAMPLE} --rows 0 --set reminders_sent=0`,
    async run(study, loader, job) {
      const setup = await loader.setupFor(study, await loader.graph(study));
      const row = selectOneRow(study.options.rows, setup.data.table);
      const dials = await dialsOf(setup, study.oneHot, job);
      const edits = Object.entries(study.options.edits ?? {}).map(([name, text]) => ({
        feature: findDial(dials, name, setup).name,
        text,
      }));
      if (edits.length === 0)
        throw new InputError('Nothing is edited. Give a feature a new value with --set FEATURE=VALUE.');
      const { editable, ...result } = await whatIf(study, row, edits, loader, job);
      for (const { name, text = '', problem, note } of editable) {
        if (problem)
          throw new InputError(
            `Cannot set ${quote(name)} to ${text === '' ? 'missing' : quote(text)}: ${problem}`,
          );
        if (note) result.warnings.push(`${quote(name)}: ${note}`);
      }
      return whatIfReport(result, study.target);
    },
  },
  counterfactuals: {
    description: 'Find the smallest plausible changes to a row that flip its decision.',
    options: questionOptionsSchema.pick({ seed: true, class: true }).extend({
      rows: oneRow,
      ...counterfactualOptionsSchema.shape,
      budget: redescribed(budget, `The most changed rows to try. Default: ${COUNTERFACTUAL_BUDGET}.`),
      mechanisms: gameOptionsSchema.shape.mechanisms,
      epochs: trainingOptionsSchema.shape.epochs,
    }),
    example: `${SAMPLE} --rows 0 --fixed age,reminders_sent`,
    async run(study, loader, job) {
      const row = selectOneRow(study.options.rows, await loader.table(study.data, study));
      const result = await counterfactuals(study, row, loader, job);
      const { class: name, goal, decisionThreshold, mechanisms } = study.options;
      if (
        name !== undefined &&
        (goal ?? decisionThreshold) === undefined &&
        (result.classes?.length ?? 0) > 2
      )
        result.warnings.push(
          `Any other class counts as a flip. To aim at ${quote(name)}, give it as --goal.`,
        );
      if (mechanisms !== undefined && !result.graph)
        result.warnings.push('Without a graph, there is no use for --mechanisms.');
      return counterfactualsReport(result, study.target);
    },
  },
  dependence: {
    description: 'Show how predictions change with one feature, on average and row by row.',
    options: questionOptionsSchema.pick({ seed: true, class: true }).extend({
      rows: redescribed(
        rows,
        `The rows to average, such as 0,5,10-19 or all. Default: a seeded sample of ${SAMPLED_ROWS}.`,
      ),
      scale: redescribed(scale, 'The prediction, or the log-odds or score behind it. Default: output.'),
      ...dependenceOptionsSchema.shape,
    }),
    example: `${SAMPLE} --feature credit_score --centred`,
    run: async (study, loader, job) =>
      dependenceReport(await dependence(study, undefined, loader, job), study.target),
  },
  compare: {
    description: 'Compare two models, or two cohorts, and share their gap out among the features.',
    sources: sourcesWith('otherModel', 'new'),
    options: questionOptionsSchema
      .pick({ scale: true, seed: true, class: true, backgroundSize: true })
      .extend({
        rows: redescribed(
          rows,
          'The rows to compare, all of which are then explained. Default: all, of which a sample is explained.',
        ),
        budget: redescribed(
          budget,
          'The most model rows for one explanation. Default: a few for each feature and background row.',
        ),
        ...comparisonOptionsSchema.shape,
      }),
    example: `${SAMPLE} --target outcome --cohort "age >= 50"`,
    run: async (study, loader, job) =>
      comparisonReport(await compare(study, undefined, loader, job), study.target),
  },
};
