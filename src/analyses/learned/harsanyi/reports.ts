import { describeBackground, quantityName } from '../../../protocol/wording/describe';
import type { HarsanyiResult, SpectrumResult } from '../../../protocol/results/harsanyi';
import {
  describeSpectrum,
  fieldName,
  networkPlots,
  spectrumPlots,
} from '../../../protocol/wording/harsanyi-plots';
import { describeTraining } from '../../../protocol/results/training';
import { countOf } from '../../../protocol/words';
import { MOST_ROWS_SHOWN } from '../../explain/explain-report';
import { plainLines, plotLines, type Report } from '../../output/report';

const JOIN = ' × ';

export function networkReport(result: HarsanyiResult, file: Uint8Array, target?: string): Report {
  const { standIns = [], interactions, modelRows, scale, training } = result;
  return {
    result,
    onnx: () => file,
    table: () => ({
      header: ['features', 'strength'],
      rows: interactions.map(({ features, strength }) => [features.join(JOIN), strength]),
    }),
    text: () =>
      plainLines([
        `A HarsanyiNet for the ${quantityName(result, target)} has ${countOf(interactions.length, 'interaction')}` +
          `${interactions.length > 0 ? `, and relies most on ${fieldName(interactions[0].features)}` : ''}.`,
        ...standIns.map(({ description }) => description),
        ...networkPlots(result).flatMap(plotLines),
        '',
        describeTraining(training),
        `Against ${describeBackground(result)}; ${countOf(modelRows, 'model row')}; ${scale} scale.`,
        'To export the network with its values, add --out FILE.onnx.',
      ]),
  };
}

export function spectrumReport(result: SpectrumResult): Report {
  const { rows, unit, modelRows, scale } = result;
  return {
    result,
    table: () => ({
      header: ['row', 'features', 'interaction'],
      rows: rows.flatMap(({ row, interactions }) =>
        interactions.map(({ features, value }) => [row, features.join(JOIN), value]),
      ),
    }),
    text: () =>
      plainLines([
        ...rows.slice(0, MOST_ROWS_SHOWN).map(describeSpectrum),
        ...(rows.length === 1
          ? spectrumPlots(rows[0], unit).flatMap(plotLines)
          : ['For the interactions of each row, add --json or --out FILE.csv.']),
        '',
        `Exact, from every coalition; ${countOf(modelRows, 'model row')}; ${scale} scale.`,
        `Against ${describeBackground(result)}.`,
      ]),
  };
}
