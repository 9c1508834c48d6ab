import type { Trail } from '../../../estimators/dynamic/trails';
import { Random } from '../../../math/random';
import { norm } from '../../../math/vectors';
import { isUpdatable, UPDATE_TITLES } from '../../../protocol/options/dynamic';
import { DEFAULTS } from '../../../protocol/options/options';
import { countOf } from '../../../protocol/words';
import type { Assignment, Valued, Valuer } from '../rows/method';
import { convergenceOf, inPercent } from '../rows/refitting';
import { basisOf, cellsOf } from './basis';
import { type Edit, findEdit, sizeOf } from './edit';
import { describeMoves } from './moves';
import { areTrailsLong, hasDrifted, isGuess, type Plan, planUpdate } from './plan';
import type { State } from './state';
import { openStore } from './store';
import { UPDATERS } from './updaters';
import {
  boundFor,
  describeEdit,
  describeHistory,
  describeMismatch,
  GUESS_WARNING,
  rateFor,
  titleOf,
} from './wording';

/** Trails are kept while they hold at most this many gains, which take 16 bytes each in the file. */
const MOST_GAINS = 4e6;

/** What a state is about. */
type Subject = Pick<State, 'basis' | 'rows'>;

interface Outcome {
  valued: Valued;
  state: State;
}

/** Every valuation of rows passes through here, so that saved values can be updated in place of a `fresh` run. */
export async function updateValues(
  assignment: Assignment,
  fresh: Valuer,
  stateFile?: string,
): Promise<Valued> {
  const { method, valuation, study, job } = assignment;
  const { update = 'auto' } = study.options;
  const isNamed = update !== 'auto' && update !== 'fresh';
  const store = method === 'thresholding' ? undefined : await openStore(assignment, stateFile);
  const warnings = [];
  if (!store && stateFile !== undefined)
    warnings.push('Thresholding saves no values, so --state is not used.');
  else if (isNamed && !isUpdatable(method))
    warnings.push(`${UPDATE_TITLES[update]} updates only the methods permutation and truncated.`);
  else if (isNamed && !store)
    warnings.push('There are no saved values to update. Name their file with --state.');
  if (!store) return withWarnings(await fresh(assignment), warnings);

  const subject = { basis: basisOf(assignment), rows: cellsOf(valuation, valuation.training) };
  const saved = store.state;
  const differences = Object.keys(subject.basis).filter(
    (name) => saved && saved.basis[name] !== subject.basis[name],
  );
  // Where the editor saves on its own, a new setting needs no remark, and nor does an exact method.
  const isNews =
    stateFile !== undefined ||
    (isUpdatable(method) && differences.some((name) => /rows|columns|classes/.test(name)));
  if (differences.length > 0 && isNews) warnings.push(describeMismatch(differences, assignment));
  await job.checkpoint();
  const { valued, state } =
    saved && differences.length === 0
      ? await followEdit(assignment, fresh, subject, saved)
      : await runAfresh(assignment, fresh, subject);
  await store.save(state);
  return withWarnings(valued, [...warnings, ...store.warnings]);
}

function withWarnings(valued: Valued, warnings: string[]): Valued {
  return { ...valued, warnings: [...warnings, ...valued.warnings] };
}

async function runAfresh(assignment: Assignment, fresh: Valuer, subject: Subject): Promise<Outcome> {
  const trails: Trail[] = [];
  let permutations = 0;
  const canKeep = (): boolean =>
    assignment.method === 'permutation' && permutations * subject.rows.length <= MOST_GAINS;
  const onOrder = (order: number[], gains: Float64Array): void => {
    permutations++;
    if (canKeep()) trails.push({ order, gains: Float64Array.from(order, (row) => gains[row]) });
  };
  const valued = await fresh({ ...assignment, onOrder });
  const { title, facts, refits, values, standardErrors } = valued;
  const state = {
    ...subject,
    values: [...values],
    standardErrors: [...standardErrors],
    origin: { title, fact: facts.Method, permutations, refits, error: norm(standardErrors) },
    updates: [],
    batches: canKeep() ? [trails] : [],
  };
  return { valued, state };
}

async function followEdit(
  assignment: Assignment,
  fresh: Valuer,
  subject: Subject,
  saved: State,
): Promise<Outcome> {
  const edit = findEdit(assignment.valuation, subject.rows, saved);
  const plan = planUpdate(assignment, edit, saved);
  if (!plan) {
    const { values, standardErrors } = edit.before;
    const state = {
      ...saved,
      ...subject,
      values: [...values],
      standardErrors: [...standardErrors],
      batches: edit.batches,
    };
    const valued = fromState(assignment, state);
    valued.findings.push('No row has changed since the last run, so these are the saved values.');
    return { valued, state };
  }
  const tried =
    plan.name === 'fresh' ? undefined : await applyPlan(assignment, plan, edit, { ...saved, ...subject });
  const { update = 'auto' } = assignment.study.options;
  if (tried && (update !== 'auto' || !hasDrifted(tried.state))) return tried;
  const reason =
    plan.name === 'fresh' ? plan.reason : `${UPDATE_TITLES[plan.name]} left the errors too large`;

  const outcome = await runAfresh(assignment, fresh, subject);
  const { valued } = outcome;
  valued.refits += tried?.valued.refits ?? 0;
  if (sizeOf(edit) > 0) {
    const errors = valued.standardErrors.map((error, row) =>
      Math.hypot(error, edit.before.standardErrors[row]),
    );
    tellEdit(assignment, valued, edit, errors, `The rows were valued afresh, because ${reason}.`, {
      method: 'fresh',
    });
  }
  return outcome;
}

async function applyPlan(
  assignment: Assignment,
  plan: Exclude<Plan, { name: 'fresh' }>,
  edit: Edit,
  saved: State,
): Promise<Outcome> {
  const {
    study: { options },
    valuation,
    standIn,
    job,
  } = assignment;
  const { name, permutations } = plan;
  const progress = inPercent(job);
  const game = standIn.game({
    learner: standIn.learner(valuation.validation, edit.players),
    players: edit.players.rows.count,
    checkpoint: () => {
      progress(game.refits / plan.refits);
      return job.checkpoint();
    },
  });
  // Errors add up as those of independent samples only if each update has its own stream.
  const random = new Random(options.seed ?? DEFAULTS.seed, saved.updates.length + 1);
  const updated = await UPDATERS[name]({ assignment, edit, game, permutations, random });
  const count = saved.rows.length;
  const gainCount = updated.batches.flat().reduce((total, { order }) => total + order.length, 0);
  const state = {
    ...saved,
    values: [...updated.values.subarray(0, count)],
    standardErrors: [...updated.standardErrors.subarray(0, count)],
    updates: [...saved.updates, name],
    batches: gainCount <= MOST_GAINS ? updated.batches : [],
  };

  const valued = { ...fromState(assignment, state), refits: game.refits };
  const bound = boundFor(name, { reach: updated.reach ?? 0, permutations }, valued.standardErrors, options);
  if (bound) valued.facts.Bound = bound.fact;
  const ofKept = Float64Array.from(edit.kept, (row) => updated.changeErrors?.[row] ?? 0);
  const rate = rateFor(name, name === 'delta' ? ofKept : valued.standardErrors, permutations);
  if (rate) valued.facts.Rate = rate.fact;
  if ((name === 'yn-nn' || name === 'pivot-d') && !areTrailsLong(edit, saved))
    valued.warnings.push(
      'Few stored walks get far before they meet a deleted row, so the errors may be understated. Choose the update auto.',
    );
  const how = `${titleOf(name, edit)} updated the values with ${countOf(game.refits, 'refit')}, where the fresh run took ${saved.origin.refits.toLocaleString('en-US')}.`;
  tellEdit(assignment, valued, edit, updated.changeErrors, how, {
    method: name,
    permutations,
    bound: bound?.bound,
    rate: rate?.rate,
  });
  return { valued, state };
}

function fromState({ study, standIn }: Assignment, state: State): Valued {
  const { origin, updates } = state;
  const estimate = {
    values: Float64Array.from(state.values),
    standardErrors: Float64Array.from(state.standardErrors),
  };
  const { converged, warnings } = convergenceOf(estimate, study.options);
  const isGuessed = updates.some(isGuess);
  return {
    ...estimate,
    title: origin.title,
    unit: standIn.unit,
    exact: false,
    converged: converged && !isGuessed,
    refits: 0,
    findings: [],
    facts: { Method: origin.fact, Updates: describeHistory(state) },
    plots: [],
    warnings: [...(isGuessed ? [GUESS_WARNING] : []), ...warnings],
    details: { permutations: origin.permutations },
  };
}

/** Adds to `valued` what was edited, `how` that was followed, and whose value moved. */
function tellEdit(
  assignment: Assignment,
  valued: Valued,
  edit: Edit,
  errors: Float64Array | undefined,
  how: string,
  details: object,
): void {
  const { findings, plots, moved } = describeMoves(assignment, edit, valued.values, errors);
  const added = edit.added.map((row) => assignment.valuation.training.numbers[row]);
  valued.findings.push([describeEdit(edit), how, ...findings].join(' '));
  valued.plots.push(...plots);
  valued.details = { ...valued.details, update: { ...details, added, deleted: edit.deleted.length, moved } };
}
