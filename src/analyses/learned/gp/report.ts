import {
  byMagnitude,
  describeBackground,
  describeMethod,
  describeValues,
  INTERVAL_WIDTH,
  rowFormat,
} from '../../../protocol/wording/describe';
import { choiceOf } from '../../../protocol/options/game-choices';
import type { GpResult } from '../../../protocol/results/gp';
import {
  contrastPlot,
  describeDependencies,
  describeDoubt,
  describeFocus,
  importancePlot,
  rankPlot,
  shiftPlot,
} from '../../../protocol/wording/gp-plots';
import { alignedPercent } from '../../../protocol/words';
import { explainReport } from '../../explain/explain-report';
import { alignColumns, plainLines, plotLines, type Report, standInLines } from '../../output/report';
import type { Setup } from '../../setup/setup';

export function gpReport(result: GpResult, setup: Setup): Report {
  const { focus, importance, shift, rows } = result;
  const explained = { ...result, analysis: 'explain' as const };
  const contrast = contrastPlot(result, focus);
  const text = (): string =>
    plainLines([
      describeFocus(result, focus, setup.target?.name),
      ...credibleLines(result),
      describeDoubt(focus),
      ...describeValues(focus, result.features),
      ...plotLines(rankPlot(result, focus)),
      ...(contrast ? plotLines(contrast) : []),
      ...dependencyLines(result),
      ...plotLines(importancePlot(result, importance, rows.length)),
      ...(shift ? plotLines(shiftPlot(result, shift)) : []),
      '',
      `${describeMethod(explained)}; ${result.scale} scale.`,
      `${choiceOf(result).title} values against ${describeBackground(result)}.`,
      ...standInLines(result.standIns),
    ]);
  return { ...explainReport(explained, setup), result, text };
}

function credibleLines({ features, focus }: GpResult): string[] {
  const { values, standardErrors, belief } = focus;
  const format = rowFormat(focus);
  const cells = byMagnitude(values).map((feature) => [
    features[feature],
    format(values[feature], true),
    `± ${format(INTERVAL_WIDTH * standardErrors[feature])}`,
    alignedPercent(belief.positive[feature]),
  ]);
  return alignColumns([['feature', 'attribution', '95%', 'above 0'], ...cells], 'l');
}

function dependencyLines(result: GpResult): string[] {
  const { features, focus } = result;
  if (focus.dependencies.length === 0) return [];
  const cells = focus.dependencies.map(({ features: [first, second], partialCorrelation }) => [
    features[first],
    features[second],
    focus.correlations[first][second].toFixed(2),
    partialCorrelation.toFixed(2),
  ]);
  return [
    '',
    'Attributions that are in doubt together',
    describeDependencies(result, focus),
    ...alignColumns([['feature', 'with', 'correlation', 'partial'], ...cells], 'll'),
  ];
}
