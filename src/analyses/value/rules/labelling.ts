import { findColumn } from '../../../data/table';
import { voteAccuracies, type Votes } from '../../../estimators/rules/votes';
import { InputError } from '../../../protocol/errors';
import type { Study } from '../../../protocol/options/options';
import { valuedFiles } from '../../../protocol/study/valued-files';
import { listOf, quote } from '../../../protocol/words';
import { UNWATCHED } from '../../job';
import type { Loader } from '../../setup/loader';
import { withColumnsApart } from '../apart';
import { readValuation, type Valuation } from '../valuation';
import { MOST_CLASSES, readBallot, suggestVotes, voteColumns, votesLackingIn } from './read-votes';

/** Training rows that rules have voted on, and labelled rows to judge them by. */
export interface Labelling extends Valuation {
  study: Study;
  rules: string[];
  votes: Votes;
  /** Each rule's accuracy, where some rows have both votes and labels. */
  accuracies: (number | null)[];
}

export async function readLabelling(given: Study, loader: Loader, job = UNWATCHED): Promise<Labelling> {
  const files = valuedFiles(given);
  const table = await loader.table(files.training, given);
  const rules = voteColumns(table, given.options.votes, given.target);
  const judge = await loader.table(files.validation ?? files.training, given);
  // Votes that were left out must not pass for features either. Their cells alone are no sure sign of them.
  const unused = [
    ...new Set([
      ...suggestVotes(table, given.target, []),
      ...votesLackingIn(judge, table, rules, given.target),
    ]),
  ].filter((name) => !rules.includes(name));
  const without = given.features ? rules : [...rules, ...unused];
  const study = await withColumnsApart(given, loader, without);
  const valuation = await readValuation(
    { ...study, task: 'classification' },
    loader,
    {
      without,
      isUnlabelled: true,
    },
    job,
  );
  const { training, validation, target } = valuation;
  const isNumbers = valuation.classes.some((name) => Math.abs(Number(name) % 1) > 0);
  if (given.task === 'regression' || isNumbers || valuation.classes.length > MOST_CLASSES)
    throw new InputError(
      `Rules vote for classes, but ${quote(target)} of ${validation.table.name} holds amounts. Choose a target with classes.`,
    );

  const hasVotes = rules.every((name) => findColumn(validation.table, name));
  const ballot = readBallot(hasVotes ? [table, validation.table] : [table], rules, valuation.classes);
  if (ballot.classes.length < 2)
    throw new InputError(
      `${quote(target)} of ${validation.table.name} and the votes name only one class. Add rows of another, or check --target.`,
    );
  const votes = ballot.read(table, training.numbers);
  const accuracies = hasVotes
    ? voteAccuracies(ballot.read(validation.table, validation.numbers), validation.labels)
    : voteAccuracies(votes, training.labels);
  const isKnown = accuracies.some((accuracy) => accuracy !== null);
  return {
    ...valuation,
    classes: ballot.classes,
    warnings: [...valuation.warnings, ...ballot.warnings],
    facts: {
      ...valuation.facts,
      Accuracy: isKnown
        ? `That of a rule's votes on the ${hasVotes ? 'validation rows' : 'labelled training rows'}.`
        : 'That of a rule is unknown, since no row has both votes and a label.',
      ...(without.length > rules.length && {
        'Left out': `${listOf(unused, 6)}: taken for votes, so no features.`,
      }),
    },
    study,
    rules,
    votes,
    accuracies,
  };
}
