import { largestMagnitude } from '../../math/vectors';
import {
  describeBackground,
  describeFit,
  describeMethod,
  describeValues,
  INTERVAL_WIDTH,
  numberFormat,
} from '../../protocol/wording/describe';
import { choiceOf } from '../../protocol/options/game-choices';
import type { CounterfactualResult, DependenceResult, WhatIfResult } from '../../protocol/results/probe';
import {
  changeText,
  counterfactualFacts,
  counterfactualSentence,
  dependenceMethod,
  dependenceSentence,
  outlookText,
  valueText,
  whatIfPlot,
  whatIfSentence,
} from '../../protocol/wording/probe';
import { alignedPercent, countOf } from '../../protocol/words';
import { alignColumns, factLines, plainLines, plotLines, type Report } from '../output/report';

export function whatIfReport(result: WhatIfResult, target: string | undefined): Report {
  const { features, before, after } = result;
  return {
    result,
    table: () => ({
      header: ['feature', 'before', 'before (standard error)', 'after', 'after (standard error)'],
      rows: features.map((name, at) => [
        name,
        ...[before, after].flatMap(({ values, standardErrors }) => [values[at], standardErrors[at]]),
      ]),
    }),
    text: () =>
      plainLines([
        `Row ${result.row}, with ${result.changes.map(changeText).join(', ') || 'the values that it has'}.`,
        whatIfSentence(result, target),
        ...plotLines(whatIfPlot(result, target)),
        ...describeValues(after, features),
        '',
        `${describeMethod({ ...result, analysis: 'explain' })}; ${countOf(result.modelRows, 'model row')}; ${result.scale} scale.`,
        `${choiceOf(result).title} values against ${describeBackground(result)}.`,
      ]),
  };
}

export function counterfactualsReport(result: CounterfactualResult, target: string | undefined): Report {
  const { counterfactuals, mechanisms = [] } = result;
  const fits = mechanisms
    .filter(({ inputs }) => inputs.length > 0)
    .map((fit) => [fit.name, fit.family, describeFit(fit)]);
  return {
    result,
    table: () => ({
      header: ['counterfactual', 'feature', 'from', 'to', 'kind', 'prediction', 'distance', 'plausibility'],
      rows: counterfactuals.flatMap(({ changes, effects, prediction, distance, plausibility }, index) =>
        [...changes, ...effects].map(({ feature, from, to }, at) => [
          index + 1,
          feature,
          from ?? '',
          to ?? '',
          at < changes.length ? 'change' : 'effect',
          prediction,
          distance,
          plausibility,
        ]),
      ),
    }),
    text: () =>
      plainLines([
        `Row ${result.row}: ${counterfactualSentence(result, target)}`,
        ...counterfactuals.flatMap((found, index) => [
          '',
          `${index + 1}. ${found.changes.map(changeText).join(', ')}`,
          ...(found.effects.length > 0 ? [`   and so ${found.effects.map(changeText).join(', ')}`] : []),
          `   ${outlookText(result, found, target)}`,
        ]),
        '',
        ...factLines(counterfactualFacts(result)),
        ...(fits.length > 0 ? alignColumns([['node', 'mechanism', 'held-out fit'], ...fits], 'lll') : []),
      ]),
  };
}

export function dependenceReport(result: DependenceResult, target: string | undefined): Report {
  const { feature, grid, values, standardErrors, shares, curves } = result;
  const format = numberFormat(largestMagnitude(values));
  return {
    result,
    table: () => ({
      header: [feature, 'mean', 'standard error', 'share of rows', ...curves.map(({ row }) => `row ${row}`)],
      rows: grid.map((value, at) => [
        value ?? '',
        values[at],
        standardErrors[at],
        shares[at],
        ...curves.map((curve) => curve.values[at]),
      ]),
    }),
    text: () =>
      plainLines([
        dependenceSentence(result, target),
        '',
        ...alignColumns(
          [
            [feature, 'mean', '95%', 'rows'],
            ...grid.map((value, at) => [
              valueText(value),
              format(values[at]),
              `± ${format(INTERVAL_WIDTH * standardErrors[at])}`,
              alignedPercent(shares[at]),
            ]),
          ],
          'l',
        ),
        '',
        dependenceMethod(result),
        "For each row's own curve, add --json or --out FILE.csv.",
      ]),
  };
}
