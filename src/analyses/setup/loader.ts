import path from 'node:path';
import { type GraphFile, graphFromText, readGraphFile } from '../../causal/graph-file';
import { readTable } from '../../data/read-table';
import type { Table } from '../../data/table';
import type { ModelFile } from '../../models/model';
import { openModel } from '../../models/open';
import type { Watcher } from '../../models/pieces/masked-model';
import { InputError } from '../../protocol/errors';
import type { Study } from '../../protocol/options/options';
import { isImageFile, piecesKindOf } from '../../protocol/study/pieces-sources';
import { type Reading, readingOf } from '../../protocol/study/reading';
import { filesOf, type Sources, sourcesSchema } from '../../protocol/study/sources';
import { listOf } from '../../protocol/words';
import { Cache } from '../cache';
import { featuresFromGraph } from '../graph/features';
import { PiecesOpener } from '../pieces/opener';
import { needsTable, withModelHint } from '../pieces/refusals';
import type { PiecesSetup } from '../pieces/setup';
import type { Report } from '../output/report';
import { type Setup, setUp } from './setup';
import { modelStamp, stamp } from './stamps';

const NO_MODEL = 'This needs a model, and the study names none. Choose one in Setup, or give --model.';

/** Opens files, and keeps them warm until they change on disk. */
export class Loader {
  private readonly tables = new Cache<Table>(6);
  private readonly models = new Cache<ModelFile>(3, (model) => model.close());
  private readonly setups = new Cache<Setup>(4);
  private readonly opener = new PiecesOpener((file, reading) => this.table(file, reading));

  /** `choices` is usually the study. */
  async table(file: string, choices: Reading): Promise<Table> {
    if (isImageFile(file)) throw needsTable(`${path.basename(file)} is an image`);
    const reading = readingOf(choices);
    return this.tables.get([await stamp(file), reading], () => readTable(file, reading));
  }

  async model({ model, modelOutput }: Sources): Promise<ModelFile> {
    if (model === undefined) throw new InputError(NO_MODEL);
    return this.models.get([await modelStamp(model), modelOutput], () => openModel(model, modelOutput));
  }

  async graph(study: Study): Promise<GraphFile | undefined> {
    const { graph, graphText, data } = study;
    if (graph === undefined) return undefined;
    if (graphText !== undefined) return graphFromText(path.basename(graph), graphText);
    return readGraphFile(
      graph,
      (await this.table(data, study)).columns.map(({ name }) => name),
    );
  }

  /** The model on its data, whatever the graph says. */
  setup(sources: Sources): Promise<Setup> {
    return this.setupWith(sources, []);
  }

  /** The model on one image or text, whose pieces are the players. `row` picks the text of a column. */
  async pieces(sources: Sources, row = 0, watch?: Watcher): Promise<PiecesSetup> {
    const { model } = sources;
    if (model === undefined) throw new InputError(NO_MODEL);
    return (await this.opener.open({ ...sources, model }, row))(watch);
  }

  /** With the groups and further columns that the graph names. Most edits leave those as they were. */
  async setupFor(study: Study, graph: GraphFile | undefined): Promise<Setup> {
    const plain = await this.setup(study);
    if (!graph) return plain;
    const { groups, extras } = featuresFromGraph(graph, plain, study);
    return this.setupWith({ ...study, groups }, extras);
  }

  private async setupWith(sources: Sources, extras: string[]): Promise<Setup> {
    const { model, data, background } = sources;
    if (model === undefined) throw new InputError(NO_MODEL);
    if (piecesKindOf(sources) === 'text') throw needsTable('The study is of texts');
    const stamps = await Promise.all([modelStamp(model), stamp(data), background && stamp(background)]);
    const choices = { ...sourcesSchema.parse(sources), graph: undefined };
    const setup = this.setups.get([stamps, choices, extras], async () => {
      const files = {
        model: await this.model(sources),
        table: await this.table(data, sources),
        background: background === undefined ? undefined : await this.table(background, sources),
      };
      return setUp(files, sources, extras);
    });
    return setup.catch((error: unknown) => Promise.reject(withModelHint(error as Error, model)));
  }
}

/** Runs an analysis, and adds a warning if one of its files changed meanwhile. */
export async function noticingChanges(sources: Sources, run: () => Promise<Report>): Promise<Report> {
  const before = await stampsOf(sources);
  const report = await run();
  const after = await stampsOf(sources);
  const changed = Object.keys(before).filter((file) => before[file] !== after[file]);
  if (changed.length > 0) {
    report.result.warnings.push(
      `${listOf(changed.map((file) => path.basename(file)))} changed or went away during the run, so what was read ` +
        'may be old or half-written. Run again once nothing is writing there.',
    );
  }
  return report;
}

/** For each of a study's files, a text that changes when the file does. */
export async function stampsOf(sources: Sources): Promise<Record<string, string>> {
  const entries = filesOf(sources).map(async (file) => [file, (await modelStamp(file)).join()] as const);
  return Object.fromEntries(await Promise.all(entries));
}
