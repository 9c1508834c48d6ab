import { interactionsOf } from '../../../estimators/harsanyi/fields';
import { Random } from '../../../math/random';
import type { HarsanyiView } from '../../../protocol/results/harsanyi';
import { featureText } from '../../setup/feature-values';
import { checkRow } from '../../setup/selection';
import type { View } from '../../view';
import { openMarginal } from '../marginal';
import { Permits } from '../permits';
import { namesOf } from './players';
import { findSpectra } from './spectrum';
import { findHarsanyi, harsanyiOf } from './stand-in';
import { survey } from './survey';

const permits = new Permits();

/** The survey is made again for each row that is chosen, so it must be quick. */
const SURVEYED_ROWS = 1000;

export const harsanyiView: View<HarsanyiView> = async ({ study, row, wish }, loader, job, offer) => {
  const inquiry = await openMarginal(study, loader, job);
  const { setup, seed } = inquiry.question;
  checkRow(row, setup.data.table);
  const view: HarsanyiView = {};
  const harsanyi = await (permits.allows(wish, JSON.stringify(study)) ? harsanyiOf : findHarsanyi)(
    inquiry,
    job,
  );
  if (harsanyi) {
    const result = await survey(
      harsanyi,
      new Random(seed, 5).sample(setup.data.table.rowCount, SURVEYED_ROWS),
      job,
    );
    for await (const { explanation, effects } of harsanyi.read([row], job)) {
      view.network = {
        result,
        explanation,
        cells: setup.players.map((player) => featureText(setup, player, row)),
        interactions: interactionsOf(effects, harsanyi.fields).map(({ players, value }) => ({
          features: namesOf(setup, players),
          value,
        })),
      };
    }
    offer(() => view);
  }
  return { ...view, spectrum: await findSpectra(inquiry, [row], job) };
};
