import { quantityName } from '../../protocol/wording/describe';
import { explainOptionsSchema } from '../../protocol/options/options';
import { alphaOptionsSchema, stabilityOptionsSchema } from '../../protocol/options/rank';
import { CHECK_NAMES, type TrustView } from '../../protocol/results/trust';
import { trustPlots } from '../../protocol/wording/trust-plots';
import { type Analysis, SAMPLE } from '../analysis';
import { plainLines, plotLines, type Report } from '../output/report';
import { selectOneRow } from '../setup/selection';
import { STORY_LENGTH, trustView } from './view';

export const TRUST: Analysis = {
  description: "Test whether one row's explanation would come out the same again.",
  options: explainOptionsSchema.omit({ outcome: true }).extend({
    ...alphaOptionsSchema.shape,
    ...stabilityOptionsSchema.shape,
    top: stabilityOptionsSchema.shape.top.meta({
      title: 'Top ranks',
      value: 'K',
      description: `How many leading ranks the verdict is about. Default: ${STORY_LENGTH}.`,
    }),
  }),
  example: `${SAMPLE} --rows 0`,
  async run(study, loader, job) {
    const row = selectOneRow(study.options.rows, await loader.table(study.data, study));
    return trustReport(await trustView(study, row, loader, job));
  },
};

function trustReport(result: TrustView): Report {
  const { row, verdict, skipped } = result;
  const plots = trustPlots(result, quantityName(result));
  return {
    result,
    table: () => ({
      header: ['check', 'entry', 'series', 'value', 'from', '95% reach'],
      rows: plots.flatMap(({ name: check, entries, series }) =>
        series.flatMap(({ name, values, starts, reaches }) =>
          entries.map((entry, at) => [
            check,
            entry,
            name,
            values[at] ?? '',
            starts?.[at] ?? '',
            reaches?.[at] ?? '',
          ]),
        ),
      ),
    }),
    text() {
      return plainLines([
        `Row ${row}: would I get the same story again?`,
        verdict!.sentence,
        verdict!.advice,
        ...plots.flatMap(plotLines),
        ...skipped.flatMap(({ check, reason }) => ['', `Not checked: ${CHECK_NAMES[check]}. ${reason}`]),
      ]);
    },
  };
}
