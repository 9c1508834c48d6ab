import type { CausalGraph } from '../../../causal/graph';
import type { GraphFile } from '../../../causal/graph-file';
import { Identifier } from '../../../causal/identify';
import type { Outcome } from '../../../causal/structural/outcome';
import { type Column, findColumn } from '../../../data/table';
import { doGames, type Savings } from '../../../games/do/do';
import { outcomeGames } from '../../../games/do/outcome';
import { noSuchColumn } from '../../../models/mapping';
import { InputError } from '../../../protocol/errors';
import type { Options } from '../../../protocol/options/options';
import { listOf, quote } from '../../../protocol/words';
import { graphOver } from '../../graph/features';
import type { Job } from '../../job';
import { readLabels } from '../../setup/labels';
import { fitStructure, type FittedStructure } from './fit-structure';
import type { Question } from '../question';
import { playersRead, type Rules, unreadFeatures } from './rules';

export async function doRules(
  question: Question,
  file: GraphFile,
  options: Options,
  job: Job,
): Promise<Rules> {
  const { setup } = question;
  const graph = graphOver(file, setup.players, setup.data.columns);
  const outcome = options.outcome ? readOutcome(question, file) : undefined;
  const reads = outcome?.parents ?? (await playersRead(question));
  // Refusing takes no fit, so it comes first.
  refuseUnidentifiable(graph, reads, file);
  const fitted = await fitStructure(question, graph, options, job);
  const { model, standIns, warnings } = fitted;
  if (outcome) return outcomeRules(question, fitted, outcome);

  const { makeGame, savings } = doGames(model, { reads });
  const unread = await unreadFeatures(question);
  return {
    makeGame,
    savings,
    details: () => ({ unread, mechanisms: model.fits, standIns, frontierSaving: savingOf(savings) }),
    warnings: () => warnings,
  };
}

/** The confounding may not be in the file: a node that is no feature confounds its effects. */
function refuseUnidentifiable(graph: CausalGraph, reads: number[], { document }: GraphFile): void {
  try {
    new Identifier(graph, reads).checkAll();
  } catch (error) {
    const effectCount = (node: string): number =>
      document.edges.filter(({ from, kind }) => from === node && kind === 'cause').length;
    const hidden = document.nodes
      .map(({ name }) => name)
      .filter((name) => !graph.names.includes(name) && effectCount(name) > 1);
    if (!(error instanceof InputError) || hidden.length === 0) throw error;
    throw new InputError(
      `${error.message} The arrows out of ${listOf(hidden)} count as such edges, since the target and latent nodes are no features.`,
    );
  }
}

export const savingOf = ({ requested, computed }: Omit<Savings, 'modelRows'>): number =>
  requested > 0 ? 1 - computed / requested : 0;

async function outcomeRules(
  question: Question,
  { model, standIns, warnings }: FittedStructure,
  outcome: Outcome,
): Promise<Rules> {
  const { data, target } = question.setup;
  const { makeGame, savings, fit, noiseOf } = await outcomeGames(model, outcome);
  const observed = outcomeValues(question, target!);
  return {
    makeGame,
    savings,
    details: () => ({
      outcome: outcome.name,
      mechanisms: [...model.fits, fit],
      standIns,
      frontierSaving: savingOf(savings),
    }),
    warnings: () => warnings,
    complete(explanation) {
      const { row, values, standardErrors } = explanation;
      if (Number.isNaN(observed[row])) {
        throw new InputError(
          `Row ${row} of ${data.table.name} has no ${quote(outcome.name)} to explain. Choose rows that do.`,
        );
      }
      const noise = noiseOf(data.rows([row]), observed[row]);
      return {
        ...explanation,
        prediction: observed[row],
        values: [...values, noise],
        standardErrors: [...standardErrors, 0],
      };
    },
  };
}

/** The target as a number, or as 1 where it has the class that is explained. */
function outcomeValues({ setup: { model }, output }: Question, target: Column): Float64Array {
  const labels = readLabels({ model, target });
  if (!labels) {
    throw new InputError(
      `${quote(target.name)} does not hold what ${model.name} predicts. Choose another target.`,
    );
  }
  return model.task === 'regression'
    ? labels.values
    : labels.values.map((label) => (Number.isNaN(label) ? NaN : +(label === output)));
}

function readOutcome(question: Question, file: GraphFile): Outcome {
  const { players, data, background = data, target } = question.setup;
  if (!target) throw new InputError('Explaining the outcome needs a target. Name its column with --target.');
  const { name } = target;
  const labels = findColumn(background.table, name);
  if (!labels) throw new InputError(noSuchColumn(background.table, name));

  const node = players.length;
  const { parents, confounded, mutual } = graphOver(file, players, data.columns, [name]);
  if (parents[node].length === 0) {
    throw new InputError(`No arrow of ${file.name} leads into the outcome ${quote(name)}. Draw its causes.`);
  }
  const partners = (pairs: [number, number][]): number[] =>
    pairs.flatMap((pair) => (pair.includes(node) ? Math.min(...pair) : []));
  const all = outcomeValues(question, labels);
  const values = Float64Array.from(question.backgroundPicks, (row) => all[row]);
  return { name, values, parents: parents[node], confounded: partners(confounded), mutual: partners(mutual) };
}
