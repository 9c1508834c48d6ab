import { largestMagnitude } from '../../math/vectors';
import type { GamesResult } from '../../protocol/results/causal';
import { byMagnitude, INTERVAL_WIDTH, numberFormat, quantityName } from '../../protocol/wording/describe';
import { choiceFor } from '../../protocol/options/game-choices';
import { quote } from '../../protocol/words';
import { alignColumns, type Report } from '../output/report';

export function gamesReport(result: GamesResult): Report {
  const { row, features, cells, games, indirect } = result;
  const played = games.flatMap(({ key, explanation }) => (explanation ? [{ key, ...explanation }] : []));
  return {
    result,
    table: () => ({
      header: ['feature', 'value', ...played.flatMap(({ key }) => [key, `${key} (standard error)`])],
      rows: features.map((name, at) => [
        name,
        cells[at],
        ...played.flatMap((game) => [game.values[at], game.standardErrors[at]]),
      ]),
    }),
    text() {
      const format = numberFormat(largestMagnitude(played.flatMap(({ values }) => values)));
      const figures = (at: number): string[] =>
        played.map(
          ({ values, standardErrors, exact }) =>
            format(values[at], true) + (exact ? '' : ` ± ${format(INTERVAL_WIDTH * standardErrors[at])}`),
        );
      const rows = byMagnitude(played[0].values).map((at) => [features[at], cells[at], ...figures(at)]);
      return [
        `Row ${row}: attributions of the ${quantityName(games[0].summary!)}, with 95% intervals.`,
        ...alignColumns([['feature', 'value', ...played.map(({ key }) => key)], ...rows], 'l'),
        '',
        ...games.map(({ key, problem }) => `${key}: ${problem ?? choiceFor(key).meaning}`),
        ...indirect.map(
          ({ feature, games: keys }) =>
            `The model never reads ${quote(feature)}, yet it earns credit through others (${keys.join(', ')}).`,
        ),
      ].join('\n');
    },
  };
}
