import type { Chart } from 'chart.js';
import { interactionFormat } from '../../src/protocol/results/interactions';
import { diagram, type Paired, shareAmong, toneOf, writeName } from './diagram';
import type { Figure } from './parts';
import { subsetTable } from './subset-table';
import { faded, type Theme } from './theme';

const CELL = { height: 26, mostWidth: 64 };
/** The room to the right of the last cell, for the last name. */
const NAME_ROOM = 90;
/** Up to this many features leave the cells room for three digits. */
const MOST_WIDE = 9;

/** Every pair in a triangle. Each name stands on the diagonal, where it heads its column and ends its row. */
export function heatMap({ singles, pairs, summary }: Paired): Figure {
  const names = singles.map(({ features }) => features[0]);
  const spots = pairs.map((interaction) => {
    const lanes = interaction.features.map((name) => names.indexOf(name));
    return { x: Math.min(...lanes), y: Math.max(...lanes), interaction };
  });
  const format = interactionFormat(
    pairs,
    names.length <= MOST_WIDE && pairs.some(({ value }) => Math.abs(value) >= 1) ? 3 : 2,
  );
  const shareOf = shareAmong(pairs);

  const draw = ({ ctx: context, scales: { x, y }, width }: Chart, theme: Theme): void => {
    const side = x.getPixelForValue(1) - x.getPixelForValue(0);
    names.forEach((name, lane) => {
      const start = x.getPixelForValue(lane - 0.5) + 4;
      context.fillStyle = theme.text;
      context.textAlign = 'left';
      writeName(context, name, start, y.getPixelForValue(lane), width - start);
    });
    context.font = `10px ${theme.font}`;
    context.textAlign = 'center';
    context.lineWidth = 1;
    for (const { interaction, ...spot } of spots) {
      const [across, down] = [x.getPixelForValue(spot.x), y.getPixelForValue(spot.y)];
      const box = [across - side / 2 + 1, down - CELL.height / 2 + 1, side - 2, CELL.height - 2] as const;
      context.fillStyle = interaction.clear
        ? faded(toneOf(interaction, theme), 0.06 + 0.54 * shareOf(interaction))
        : faded(theme.text, 0.05);
      context.fillRect(...box);
      // On black, a faint fill alone would not show where the cell is.
      context.strokeStyle = faded(theme.text, 0.12);
      context.strokeRect(...box);
      // Without its leading zero, a figure fits the cells of a narrow panel.
      const figure = format(interaction.value, true).replace(/^(.)0\./, '$1.');
      context.fillStyle = theme.text;
      if (interaction.clear && /[1-9]/.test(figure) && context.measureText(figure).width < side - 2)
        context.fillText(figure, across, down);
    }
  };
  const padding = ({ chart: { width } }: { chart: Chart }): object => {
    const side = Math.min(CELL.mostWidth, (width - NAME_ROOM) / Math.max(1, names.length - 1));
    return { right: width - side * names.length };
  };
  const range = { min: -0.5, max: names.length - 0.5 };
  return {
    height: names.length * CELL.height,
    config: (theme) => diagram({ spots, range, padding, draw: (chart) => draw(chart, theme) }, theme),
    table: subsetTable(pairs, summary.exact),
  };
}
