import { emptyImage, type Image } from '../../../data/images/image';
import type { Column } from '../../../data/table';
import { range } from '../../../math/vectors';
import type { Model } from '../../../models/model';
import { loadRuntime } from '../../../models/onnx/runtime';
import { maskedModel, MaskedNetwork } from '../../../models/pieces/masked-model';
import { readAnswers } from '../../../models/pieces/reading';
import { readLabels } from '../../../models/pieces/side-files';
import { emptyRows, type Rows } from '../../../models/rows';
import { InputError } from '../../../protocol/errors';
import type { Study } from '../../../protocol/options/options';
import { quote } from '../../../protocol/words';
import type { Job } from '../../job';
import { Loader } from '../../setup/loader';
import { classesOf } from '../../pieces/album';
import { piecesAsColumns, tableOfPieces } from '../../pieces/setup';
import type { Setup } from '../../setup/setup';
import type { Folder } from './folder';

/** A table's setup, or that of a folder of images. */
export type Cases = Setup & { folder?: Folder };

/**
 * A folder as a table, so that the teachers of tables work on it. A row is an image, and its cell for a piece holds
 * the number of the image to paint that piece from. The background's only row names the mean image.
 */
export async function setUpFolder(
  folder: Folder,
  study: Study & { model: string },
  { checkpoint }: Job,
): Promise<Required<Pick<Cases, 'folder'>> & Cases> {
  const { name, network, entries, segments, toExample } = folder;
  const names = range(segments.count).map((piece) => `piece ${piece}`);
  const tableOf = (numbers: number[]): Setup['data'] =>
    tableOfPieces(names, Float64Array.from(numbers), { name, rowCount: numbers.length, warnings: [] });
  const data = tableOf(range(entries.length));
  const painted = new MaskedNetwork(
    network,
    (sources) => toExample(paint(folder, sources)),
    (sources) => sources.join(),
  );
  const labels = await readLabels(study.model, study.classNames);
  const reading = readAnswers(network, await painted.answer(data.rows([0])), labels, study.task);
  if (reading.isMultiLabel) {
    throw new InputError(
      `${network.name} gives each label a probability of its own, and the policy learns to name one class. Use a model that chooses among its classes.`,
    );
  }
  const model = maskedModel(painted, reading, (await loadRuntime()).name, () => checkpoint());
  const { target, note } = targetOf(folder, model, study.options.trainOn === 'labels');
  return {
    ...piecesAsColumns(names, network.name),
    model,
    data,
    background: tableOf([entries.length]),
    target,
    files: [study.model],
    warnings: [...folder.warnings, ...(note ? [note] : [])],
    folder,
  };
}

function paint({ images, segments: { pieceOf } }: Folder, sources: Float64Array): Image {
  const painted = emptyImage(images[0].width, images[0].height);
  const origins = Array.from(sources, (source) => images[source].pixels);
  for (let pixel = 0; pixel < pieceOf.length; pixel++) {
    const pixels = origins[pieceOf[pixel]];
    for (let at = 3 * pixel; at < 3 * pixel + 3; at++) painted.pixels[at] = pixels[at];
  }
  return painted;
}

/** What the networks see of such rows. Cells past the last piece's are passed over. */
export function levelsOfRows({ levels, shrinker }: Folder, { count, width, cells }: Rows): Rows {
  const { pieceCount, levelCount } = shrinker;
  const seen = emptyRows(count, pieceCount * levelCount);
  for (let row = 0; row < count; row++) {
    for (let piece = 0, start = 0; piece < pieceCount; piece++, start += levelCount) {
      const own = levels[cells[row * width + piece]].subarray(start, start + levelCount);
      seen.cells.set(own, row * seen.width + start);
    }
  }
  return seen;
}

/** The classes that the sub-folders name, if they do. */
function targetOf(
  { name, entries }: Folder,
  model: Model,
  isNeeded: boolean,
): { target?: Column; note?: string } {
  try {
    const { outputs, note } = classesOf(entries, model, name);
    const spelling = { codes: Int32Array.from(outputs), levels: model.outputs };
    return {
      target: { name: 'class', kind: 'category', values: Float64Array.from(outputs), spelling },
      note,
    };
  } catch (error) {
    if (isNeeded || !(error instanceof InputError)) throw error;
    if (entries.every(({ label }) => label === undefined)) return {};
    return {
      note: `The sub-folders of ${quote(name)} do not sort its images into the classes of ${model.name}, so scores are against the model's own predictions.`,
    };
  }
}

/** Gives the folder where a teacher asks for the study's table. */
export class FolderLoader extends Loader {
  constructor(private readonly cases: Cases) {
    super();
  }

  override setup(): Promise<Setup> {
    return Promise.resolve(this.cases);
  }
}
