import { stat } from 'node:fs/promises';
import { readTable } from '../data/read-table';
import type { Table } from '../data/table';
import type { ModelFile } from '../models/model';
import { openOnnxModel } from '../models/onnx/onnx-model';
import { type Sources, sourcesSchema } from '../protocol/options';
import { Cache } from './cache';
import { type Setup, setUp } from './setup';

/** Opens files, and keeps them warm until they change on disk. */
export class Loader {
  private readonly tables = new Cache<Table>(4);
  private readonly models = new Cache<ModelFile>(3, (model) => model.close());
  private readonly setups = new Cache<Setup>(3);

  async table(file: string): Promise<Table> {
    return this.tables.get(await stamp(file), () => readTable(file));
  }

  async model({ model, modelOutput }: Sources): Promise<ModelFile> {
    return this.models.get([await modelStamp(model), modelOutput], () => openOnnxModel(model, modelOutput));
  }

  async setup(sources: Sources): Promise<Setup> {
    const { model, data, background } = sources;
    const stamps = await Promise.all([modelStamp(model), stamp(data), background && stamp(background)]);
    return this.setups.get([stamps, sourcesSchema.parse(sources)], async () => {
      const files = {
        model: await this.model(sources),
        table: await this.table(data),
        background: background === undefined ? undefined : await this.table(background),
      };
      return setUp(files, sources);
    });
  }
}

async function stamp(file: string): Promise<string> {
  const stats = await stat(file).catch(() => undefined);
  return `${file} ${stats?.size} ${stats?.mtimeMs}`;
}

/** Exporters put large weights in a second file with this name. */
async function modelStamp(file: string): Promise<string[]> {
  return [await stamp(file), await stamp(`${file}.data`)];
}
