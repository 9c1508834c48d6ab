import path from 'node:path';
import { readImage } from '../../data/images/read-image';
import { cellText, findColumn, type Table } from '../../data/table';
import { Network } from '../../models/pieces/network';
import { sideFilesOf } from '../../models/pieces/side-files';
import { type TextInput, textInput } from '../../models/pieces/text-input';
import { InputError } from '../../protocol/errors';
import { isImageFile, piecesSourcesSchema } from '../../protocol/study/pieces-sources';
import { type Reading, readingOf } from '../../protocol/study/reading';
import type { Sources } from '../../protocol/study/sources';
import { listOf, quote } from '../../protocol/words';
import { Cache } from '../cache';
import { checkRow } from '../setup/selection';
import { modelStamp, stamp } from '../setup/stamps';
import { cutImage } from './image';
import { type SetupMaker, setUpPieces } from './setup';
import { cutUpText } from './text';

/** What results call a text that comes from no table. */
export const GIVEN_TEXT = 'the text';

/** Opens images and texts with their models, and keeps them warm until a file changes. */
export class PiecesOpener {
  private readonly networks = new Cache<Network>(2, (network) => network.close());
  private readonly textInputs = new Cache<TextInput>(2);
  private readonly images = new Cache<Awaited<ReturnType<typeof readImage>>>(1);
  private readonly setups = new Cache<SetupMaker>(6);

  constructor(private readonly readTable: (file: string, reading: Reading) => Promise<Table>) {}

  /** `row` counts only where the texts are a column. */
  async open(sources: Sources & { model: string }, row: number): Promise<SetupMaker> {
    const { model, modelOutput, task, data, text, textColumn } = sources;
    checkOneInput(sources);
    const modelStamps = [await modelStamp(model), modelOutput];
    const stamps = [modelStamps, await Promise.all(sideFilesOf(model).map(stamp))];
    const dataStamp = text === undefined && (await stamp(data));
    const network = await this.networks.get(modelStamps, () => Network.open(model, modelOutput));
    const key = [
      stamps,
      dataStamp,
      piecesSourcesSchema.parse(sources),
      readingOf(sources),
      task,
      textColumn !== undefined && row,
    ];
    return this.setups.get(key, async () => {
      const alone = {
        name: text === undefined ? path.basename(data) : GIVEN_TEXT,
        rowCount: 1,
        warnings: [],
      };
      if (text === undefined && textColumn === undefined) {
        const image = await this.images.get(dataStamp, () => readImage(data));
        return setUpPieces(network, await cutImage(network, image, sources), alone, sources);
      }
      const input = await this.textInputs.get(stamps, () => textInput(network, model));
      if (text !== undefined)
        return setUpPieces(network, cutUpText(input, text, GIVEN_TEXT, sources), alone, sources);
      const table = await this.readTable(data, sources);
      const pieces = cutUpText(input, cellOf(table, textColumn!, row), `the text of row ${row}`, sources);
      return setUpPieces(network, pieces, table, sources);
    });
  }
}

function checkOneInput({ data, text, textColumn }: Sources): void {
  const given = [isImageFile(data) && 'an image', text && 'a text', textColumn && 'a text column'].filter(
    Boolean,
  );
  if (given.length > 1)
    throw new InputError(`There is both ${given[0]} and ${given[1]} to explain. Give one.`);
}

function cellOf(table: Table, name: string, row: number): string {
  checkRow(row, table);
  const column = findColumn(table, name);
  if (column) return cellText(column, row);
  const names = table.columns.map((each) => each.name);
  throw new InputError(`${table.name} has no column ${quote(name)}. Choose among ${listOf(names)}.`);
}
