import { findColumn } from '../../../data/table';
import { meanMeasure } from '../../../math/metrics';
import { range } from '../../../math/vectors';
import { InputError } from '../../../protocol/errors';
import type { Measure } from '../../../protocol/results/measure';
import type { Study } from '../../../protocol/options/options';
import type { ComparisonResult } from '../../../protocol/results/probe';
import { countOf, quote } from '../../../protocol/words';
import type { Inquiry } from '../../explain/inquiry';
import { withData } from '../../explain/question';
import { summariseInquiry } from '../../explain/result';
import type { Job } from '../../job';
import { readLabels } from '../../setup/labels';
import type { Loader } from '../../setup/loader';
import { selectRows } from '../../setup/selection';
import { matchCondition } from '../conditions';
import { atMost, describeSide, explainSides, type Limits, metricOf, openSide, predictSide } from './sides';

interface Cohort {
  name: string;
  inquiry: Inquiry;
  rows: number[];
}

/** Both cohorts are explained against one background, so the gaps in their mean attributions add up to theirs. */
export async function compareCohorts(
  study: Study,
  between: 'cohorts' | 'files',
  loader: Loader,
  job: Job,
  limits?: Limits,
): Promise<ComparisonResult> {
  const inquiry = await openSide(study, loader, job);
  await job.checkpoint();
  const cohorts = between === 'files' ? await filesOf(study, inquiry, loader) : cohortsOf(study, inquiry);
  const small = cohorts.find(({ rows }) => rows.length < 2);
  if (small) {
    throw new InputError(
      `The cohort ${quote(small.name)} has ${countOf(small.rows.length, 'row')}, and a comparison needs two or more on each side. Choose another.`,
    );
  }
  const sides = [];
  for (const cohort of cohorts) {
    await job.checkpoint();
    const rows = limits ? atMost(cohort.rows, inquiry, limits.predicted) : cohort.rows;
    sides.push(await predictSide(cohort.inquiry, rows, readLabels(cohort.inquiry.question.setup), job));
  }
  const explained = await explainSides(sides, study.options.rows !== undefined, job, limits);
  const [first, second] = sides.map((side, at) => describeSide(cohorts[at].name, side, explained[at]));

  const summary = summariseInquiry(inquiry);
  const gaps = summary.features.map((_, feature) =>
    gapOf(explained.map(({ rows }) => meanMeasure(rows.map(({ values }) => values[feature])))),
  );
  const inFirst = new Set(between === 'cohorts' ? cohorts[0].rows : []);
  const shared = cohorts[1].rows.filter((row) => inFirst.has(row)).length;
  const { data } = cohorts[0].inquiry.question.setup;
  const warnings = [
    ...summary.warnings,
    ...data.table.warnings,
    ...data.warnings,
    ...sides.flatMap((side) => side.warnings),
    ...(shared > 0
      ? [`The cohorts share ${countOf(shared, 'row')}, which the intervals do not allow for.`]
      : []),
  ];
  return {
    analysis: 'compare',
    ...summary,
    warnings: [...new Set(warnings)],
    between,
    sides: [first, second],
    metric: metricOf(sides),
    lossGap: first.loss && second.loss && gapOf([first.loss, second.loss]),
    values: gaps.map(({ value }) => value),
    standardErrors: gaps.map(({ standardError }) => standardError),
    total: gapOf(explained.map(({ rows }) => meanMeasure(rows.map(({ prediction }) => prediction)))),
    modelRows: explained[0].modelRows + explained[1].modelRows,
  };
}

function gapOf([first, second]: Measure[]): Measure {
  return {
    value: first.value - second.value,
    standardError: Math.hypot(first.standardError, second.standardError),
  };
}

function cohortsOf({ options: { cohort = '', otherCohort, rows } }: Study, inquiry: Inquiry): Cohort[] {
  const { table } = inquiry.question.setup.data;
  const all = selectRows(rows, table);
  const isFirst = matchCondition(cohort, table);
  const isSecond =
    otherCohort === undefined ? (row: number) => !isFirst(row) : matchCondition(otherCohort, table);
  return [
    { name: cohort.trim(), inquiry, rows: all.filter(isFirst) },
    { name: otherCohort?.trim() ?? 'the rest', inquiry, rows: all.filter(isSecond) },
  ];
}

/** The new file comes first, so that a gap is a change from the old to the new. */
async function filesOf(study: Study, inquiry: Inquiry, loader: Loader): Promise<Cohort[]> {
  const { setup } = inquiry.question;
  const table = await loader.table(study.new!, study);
  const question = withData(inquiry.question, setup.encode(table));
  question.setup.target = setup.target && findColumn(table, setup.target.name);
  const old = setup.data.table;
  return [
    {
      name: table.name === old.name ? `the new ${table.name}` : table.name,
      inquiry: { ...inquiry, question },
      rows: range(table.rowCount),
    },
    { name: old.name, inquiry, rows: selectRows(study.options.rows, old) },
  ];
}
