import {
  type AcquisitionView,
  type NextFeatureView,
  nextFeatureWishSchema,
  type PieceOrderView,
} from '../../protocol/results/acquire';
import { Permits } from '../learned/permits';
import { dialsOf } from '../probe/dials';
import { describeDial } from '../probe/what-if';
import { checkRow } from '../setup/selection';
import type { View } from '../view';
import { summarise } from './acquire';
import { prospectOf } from './acquirer';
import { advise } from './advice';
import { readGiven, withGiven } from './images/given';
import { fieldsOf, readEntries } from './known';

const permits = new Permits();

export const acquisitionView: View<AcquisitionView> = async ({ study, wish }, loader, job) => {
  const prospect = await prospectOf(study, loader, job);
  const isWanted = permits.allows(wish, prospect.key);
  const acquirer = await (isWanted ? prospect.train() : prospect.find());
  const result = acquirer && (await summarise(acquirer, job));
  return { warnings: result?.warnings ?? [], result };
};

/** The same for an image. It is not saved, since the stamps of a study's files miss a change within a folder. */
export const pieceOrderView: View<PieceOrderView> = async ({ study, wish }, loader, job) => {
  if (study.trainImages === undefined) return { warnings: [] };
  const prospect = await prospectOf(study, loader, job);
  const given = await readGiven(study, prospect.setup.folder!, loader);
  const acquirer = await (permits.allows(wish, prospect.key) ? prospect.train() : prospect.find());
  if (!acquirer) return { warnings: [] };
  const result = await withGiven(await summarise(acquirer, job), acquirer, given);
  const pixels = Buffer.from(given.image.pixels).toString('base64');
  return { warnings: result.warnings, trained: { result, where: given.where, pixels } };
};

/** Never trains. A wish holds until the next one, so it may be about another row. */
export const nextFeatureView: View<NextFeatureView> = async ({ study, row, wish }, loader, job) => {
  const prospect = await prospectOf(study, loader, job);
  const { setup } = prospect;
  checkRow(row, setup.data.table);
  const wished = nextFeatureWishSchema.safeParse(wish).data;
  const dials = await dialsOf(setup, study.oneHot, job);
  const reading = readEntries(setup, dials, row, wished?.row === row ? wished.entries : []);
  const acquirer = await prospect.find();
  return {
    warnings: reading.notes,
    row,
    entries: reading.entries,
    problem: reading.problem,
    advice: acquirer && (await advise(acquirer, reading)),
    forms: setup.players
      .filter((_, feature) => !reading.path.includes(feature))
      .map((player) => ({
        feature: player.name,
        fields: fieldsOf(dials, player).map((dial) => describeDial(dial, null)),
      })),
  };
};
