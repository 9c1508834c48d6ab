import type * as z from 'zod';
import {
  explainOptionsSchema,
  inquiryOptionsSchema,
  predictOptionsSchema,
} from '../protocol/options/options';
import { sourcesSchema, sourcesWith, tableSourcesSchema } from '../protocol/study/sources';
import {
  clusterOptionsSchema,
  learnOptionsSchema,
  significanceOptionsSchema,
} from '../protocol/options/game';
import { alphaOptionsSchema } from '../protocol/options/rank';
import { type Analysis, SAMPLE } from './analysis';
import { AUDIT } from './audit/command';
import { explainBatch } from './batch/explain-batch';
import { DRIFT } from './drift/command';
import { compareGames } from './explain/compare';
import { gamesReport } from './explain/compare-report';
import { explain, explainRows } from './explain/explain';
import { explainReport } from './explain/explain-report';
import { openInquiry } from './explain/inquiry';
import { readOutcome, testSignificance } from './explain/significance';
import { significanceReport } from './explain/significance-report';
import { manyRowsOf } from './explain/views';
import { check, learn } from './graph/discovery';
import { checkReport, learnReport } from './graph/reports';
import { groupsReport, suggestGroups } from './groups';
import { IMPORTANCE } from './importance/command';
import { INTERACTIONS } from './interactions/command';
import { FASTSHAP_COMMANDS } from './learned/fastshap/commands';
import { KL_COMMANDS } from './learned/kl/commands';
import { HARSANYI_COMMANDS } from './learned/harsanyi/commands';
import { GP_COMMANDS } from './learned/gp/commands';
import { ACQUIRE_COMMANDS } from './acquire/commands';
import { alsoForPieces } from './pieces/commands';
import { predict } from './predict/predict';
import { predictReport } from './predict/report';
import { PROBES } from './probe/commands';
import { selectOneRow } from './setup/selection';
import { REPORT } from './share/command';
import { FAITHFULNESS } from './trust/faithfulness-command';
import { STABILITY } from './trust/stability-command';
import { TRUST } from './trust/trust-command';
import { VALUE_CLIENTS } from './value/clients/command';
import { VALUE_ROWS } from './value/rows/command';
import { VALUE_RULES } from './value/rules/command';

const seedOnly = predictOptionsSchema.pick({ seed: true }).shape;

/** Each entry becomes a command, with its flags and its part of the reference page. */
export const ANALYSES: Record<string, Analysis> = alsoForPieces({
  audit: AUDIT,
  predict: {
    description: 'Run the model on rows of the data.',
    options: predictOptionsSchema,
    example: `${SAMPLE} --out predictions.csv`,
    run: async (study, loader, job) =>
      predictReport(await predict(await loader.setup(study), study.options, job)),
  },
  explain: {
    description: 'Share each prediction out among the features.',
    sources: sourcesWith('attributions'),
    options: explainOptionsSchema,
    example: `${SAMPLE} --rows 0-2 --class unpaid`,
    ownFormat: '.parquet',
    takesBatch: true,
    async run(study, loader, job, batch) {
      if (batch?.shard ?? batch?.out) return explainBatch(study, loader, job, batch);
      const { inquiry, result } = await explain(study, loader, job);
      return explainReport(result, inquiry.question.setup);
    },
  },
  stability: STABILITY,
  faithfulness: FAITHFULNESS,
  trust: TRUST,
  interactions: INTERACTIONS,
  importance: IMPORTANCE,
  drift: DRIFT,
  ...PROBES,
  'value rows': VALUE_ROWS,
  'value rules': VALUE_RULES,
  'value clients': VALUE_CLIENTS,
  ...FASTSHAP_COMMANDS,
  ...KL_COMMANDS,
  ...HARSANYI_COMMANDS,
  ...GP_COMMANDS,
  ...ACQUIRE_COMMANDS,
  report: REPORT,
  games: {
    description: 'Explain one row in every game, side by side.',
    options: inquiryOptionsSchema.omit({ game: true, asymmetric: true, outcome: true, blend: true }),
    example: `${SAMPLE} --target outcome --graph loans.dag --rows 0`,
    async run(study, loader, job) {
      const row = selectOneRow(study.options.rows, await loader.table(study.data, study));
      return gamesReport(await compareGames(study, row, loader, job));
    },
  },
  significance: {
    description: "Test each feature's attributions against the target, and compare them across a mediator.",
    options: explainOptionsSchema.omit({ outcome: true }).extend(significanceOptionsSchema.shape),
    example: `${SAMPLE} --target outcome --cause age --mediator income`,
    async run(study, loader, job) {
      const inquiry = await openInquiry(study, loader, job);
      const rows = manyRowsOf(inquiry, false);
      readOutcome(inquiry, rows);
      return significanceReport(await testSignificance(inquiry, await explainRows(inquiry, rows, job), job));
    },
  },
  groups: {
    description: 'Suggest groups of features that depend on each other.',
    options: clusterOptionsSchema.extend(
      explainOptionsSchema.pick({ seed: true, backgroundSize: true }).shape,
    ),
    example: `${SAMPLE} --height 0.7`,
    run: async (study, loader, job) => groupsReport(await suggestGroups(study, loader, job)),
  },
  'graph learn': {
    description: 'Propose a causal graph from the data, keeping the edges of --graph.',
    sources: tableSourcesSchema,
    options: learnOptionsSchema.extend(seedOnly),
    ownFormat: '.dag',
    example: '--data loans.csv --out proposed.dag',
    run: async (study, loader, job) => learnReport(await learn(study, loader, job)),
  },
  'graph check': {
    description: 'Test the independences that a graph implies.',
    sources: tableSourcesSchema,
    options: alphaOptionsSchema.extend(seedOnly),
    example: '--data loans.csv --graph loans.dag',
    run: async (study, loader, job) => checkReport(await check(study, loader, job)),
  },
});

/** What the commands that share a first word have in common. */
export const FAMILIES: Record<string, string> = {
  value: 'Find the rows, labelling rules or clients that help or hurt.',
  train: 'Train an explainer, see how well it fits, and export it.',
  graph: 'Learn or check a causal graph.',
};

export const sourcesOf = (analysis: Analysis): z.ZodObject => analysis.sources ?? sourcesSchema;
