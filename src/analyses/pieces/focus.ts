import type { Table } from '../../data/table';
import type { Model } from '../../models/model';
import type { Watcher } from '../../models/pieces/masked-model';
import { InputError } from '../../protocol/errors';
import type { Study } from '../../protocol/options/options';
import type { Subject } from '../../protocol/results/pieces';
import { PIECES_DEFAULTS, TRAIN_IMAGES_BUDGET } from '../../protocol/study/pieces-sources';
import { PIECE_NOUNS } from '../../protocol/wording/pieces';
import { descending } from '../../protocol/results/ranks';
import type { Reading } from '../../protocol/study/reading';
import type { Sources } from '../../protocol/study/sources';
import { Loader } from '../setup/loader';
import { chooseOutput } from '../setup/quantity';
import { checkForPieces } from './refusals';
import type { PiecesSetup } from './setup';

/** One image or text, with a study and a loader that any analysis of a table's row can take. */
export interface Focus {
  /** With the row, the class, the budget and the tolerance filled in. */
  study: Study & { options: { budget: number } };
  loader: Loader;
  setup: PiecesSetup;
  subject: Subject;
}

const TOP_CLASSES = 5;
/** Dynamic Banzhaf cannot tune its probabilities on fewer rows. */
const TUNING_PER_PIECE = 50;

export async function focusOn(study: Study, row: number, loader: Loader, watch: Watcher): Promise<Focus> {
  checkForPieces(study);
  const setup = await loader.pieces(study, row, watch);
  const { model, data, players, pieces } = setup;
  const predictions = await model.predict(data.rows([row]));
  const likeliest = model.task === 'classification' ? descending(predictions) : undefined;
  const { budgetPerPiece, tolerance } = PIECES_DEFAULTS;
  const learnsFolder = study.trainImages !== undefined && study.options.method === 'harsanyinet';
  const budget = learnsFolder ? TRAIN_IMAGES_BUDGET : PIECES_DEFAULTS.budget;
  const perPiece = study.options.method === 'dynamic-banzhaf' ? TUNING_PER_PIECE : budgetPerPiece;
  const wanted = study.options.class;
  const output = wanted === undefined ? (likeliest?.[0] ?? 0) : findOutput(model, wanted);
  const options = {
    ...study.options,
    game: 'marginal' as const,
    rows: String(row),
    class: model.outputs.length > 1 ? model.outputs[output] : undefined,
    budget: study.options.budget ?? Math.max(budget, perPiece * (players.length + 1)),
    tolerance: study.options.tolerance ?? (study.options.budget === undefined ? tolerance : undefined),
  };
  const topClasses = likeliest
    ?.slice(0, TOP_CLASSES)
    .map((at) => ({ name: model.outputs[at], probability: predictions[at] }));
  return {
    study: { ...study, options },
    loader: new FocusedLoader(loader, study.data, setup),
    setup,
    subject: { row, class: options.class, topClasses, ...pieces.where },
  };
}

/** Why there is nothing to share a prediction out among, if that is so. */
export function emptinessOf({ subject: { places, cut, row }, study }: Focus): InputError | undefined {
  if (places.length > 0) return undefined;
  const which = study.textColumn === undefined ? 'The text' : `The text of row ${row}`;
  return new InputError(`${which} has no ${PIECE_NOUNS[cut]}s to explain. Choose another.`);
}

/** A class goes by its name, by one of the names that ImageNet joins with commas, or by its index. */
function findOutput(model: Model, wanted: string): number {
  const { outputs } = model;
  const byPart = outputs.findIndex((name) => name.toLowerCase().split(', ').includes(wanted.toLowerCase()));
  const byIndex = /^\d+$/.test(wanted) && outputs.length > Math.max(1, Number(wanted)) ? Number(wanted) : -1;
  return [outputs.indexOf(wanted), byPart, byIndex].find((at) => at >= 0) ?? chooseOutput(model, wanted);
}

/** Gives the pieces where an analysis asks for the study's table. */
class FocusedLoader extends Loader {
  constructor(
    private readonly files: Loader,
    private readonly data: string,
    private readonly focused: PiecesSetup,
  ) {
    super();
  }

  override table(file: string, reading: Reading): Promise<Table> {
    return file === this.data ? Promise.resolve(this.focused.data.table) : this.files.table(file, reading);
  }

  override setup(): Promise<PiecesSetup> {
    return Promise.resolve(this.focused);
  }

  override pieces(sources: Sources, row?: number, watch?: Watcher): Promise<PiecesSetup> {
    return this.files.pieces(sources, row, watch);
  }
}
