import { quantityName } from '../../protocol/wording/describe';
import { interactionFormat, measuredText } from '../../protocol/results/interactions';
import type { PiecesView } from '../../protocol/results/pieces';
import { describeEffect } from '../../protocol/wording/pieces-effects';
import { escape } from '../beside/markdown';

const MOST_PARTNERS = 3;

/** For each piece: its value and rank, and the pieces that it acts together with. In Markdown. */
export function hoversOf({ explained, pairs }: PiecesView): string[] {
  if (!explained) return [];
  const { summary, explanation } = explained;
  const clear = pairs?.strongest.filter((pair) => pair.clear) ?? [];
  const format = interactionFormat(clear);
  const effectOf = describeEffect(explanation);
  return summary.features.map((name, piece) => {
    const partners = clear
      .filter(({ features }) => features.includes(name))
      .slice(0, MOST_PARTNERS)
      .map((pair) => {
        const partner = pair.features.find((other) => other !== name)!;
        return `Together with **${escape(partner)}**: ${escape(measuredText(pair, format))}`;
      });
    const effect = `**${escape(name)}**: ${escape(effectOf(piece))}`;
    return [effect, `For the ${escape(quantityName(summary))}.`, ...partners].join('  \n');
  });
}
