import { checkGraph } from '../../causal/discovery/check-graph';
import { learnGraph, writeLearnedGraph } from '../../causal/discovery/learn-graph';
import type { Variable } from '../../causal/discovery/variables';
import type { CausalGraph } from '../../causal/graph';
import type { GraphFile } from '../../causal/graph-file';
import { parseGraph } from '../../causal/text/parse';
import { findColumn } from '../../data/table';
import { findPlayers } from '../../games/players/players';
import { noSuchColumn } from '../../models/mapping';
import type { CheckResult, LearnResult } from '../../protocol/results/causal';
import { InputError } from '../../protocol/errors';
import type { Study } from '../../protocol/options/options';
import { RESULT_VERSION } from '../../protocol/results/results';
import type { Job } from '../job';
import type { Loader } from '../setup/loader';
import { graphOver, groupsWith, isDrawn, isNode, refuseUnknownNodes } from './features';

/** Proposes a graph over the study's columns, keeping what its graph file holds already. */
export async function learn(
  study: Study,
  loader: Loader,
  job: Job,
  onlyDrawnNodes = false,
): Promise<LearnResult> {
  const file = await loader.graph(study);
  const { variables, graph, warnings } = await readVariables(
    study,
    loader,
    file,
    onlyDrawnNodes && (file?.document.nodes.length ?? 0) > 0,
  );
  const { search = 'tabu' } = study.options;
  const options = {
    method: search,
    drawn: graph,
    drawnEdges: file?.document.edges,
    checkpoint: job.checkpoint,
  };
  const learned = await learnGraph(variables, options);
  const text = writeLearnedGraph(file?.text ?? '', learned);
  return {
    schemaVersion: RESULT_VERSION,
    analysis: 'graph learn',
    warnings: [...warnings, ...learned.warnings],
    search,
    rowsUsed: learned.rowCount,
    graph: text,
    edges: parseGraph(text).edges.map(({ from, to, kind, unsettled }) => ({ from, to, kind, unsettled })),
    added: learned.added,
  };
}

/** Tests the independences that the study's graph implies among its nodes. */
export async function check(study: Study, loader: Loader, job: Job): Promise<CheckResult> {
  const file = await loader.graph(study);
  const { variables, graph, warnings } = await readVariables(study, loader, file, true);
  if (!graph) throw new InputError('There is no graph to check. Give one with --graph.');
  const result = await checkGraph(variables, graph, {
    alpha: study.options.alpha,
    checkpoint: job.checkpoint,
  });
  return {
    schemaVersion: RESULT_VERSION,
    analysis: 'graph check',
    ...result,
    warnings: [...warnings, ...result.warnings],
    contradicted: result.tests.filter(({ contradicted }) => contradicted).length,
  };
}

async function readVariables(
  study: Study,
  loader: Loader,
  file: GraphFile | undefined,
  onlyDrawnNodes: boolean,
): Promise<{ variables: Variable[]; graph?: CausalGraph; warnings: string[] }> {
  const table = await loader.table(study.data, study);
  const listed = study.features?.concat(study.target ?? []);
  const unknown = [listed ?? [], study.target ?? []].flat().find((name) => !findColumn(table, name));
  if (unknown !== undefined) throw new InputError(noSuchColumn(table, unknown));
  if (file)
    refuseUnknownNodes(
      file,
      table,
      findPlayers([table.columns], table.name, study).map(({ name }) => name),
    );

  const nodes = file?.document.nodes ?? [];
  const isHidden = (name: string): boolean => nodes.some((node) => node.latent && node.name === name);
  const isWanted = (name: string): boolean =>
    (listed?.includes(name) ?? !table.indexColumns.includes(name)) || (!!file && isNode(file, name));
  const columns = table.columns.filter(({ name }) => !isHidden(name) && isWanted(name));
  const players = findPlayers([columns], table.name, {
    ...study,
    groups: groupsWith(file, study.groups),
  }).filter((player) => !onlyDrawnNodes || (!!file && isDrawn(file, player, columns)));
  return {
    variables: players.map(({ name, slots }) => ({ name, columns: slots.map((slot) => columns[slot]) })),
    graph: file && graphOver(file, players, columns),
    warnings: [...table.warnings, ...(file?.warnings ?? [])],
  };
}
