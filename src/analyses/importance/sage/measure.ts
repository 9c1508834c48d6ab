import { BudgetTooSmall } from '../../../estimators/estimate';
import type { SageRun, Skipping } from '../../../estimators/sage/ledger';
import { estimateSage, isLimitedByRows, isWithin } from '../../../estimators/sage/sage';
import { Random } from '../../../math/random';
import { InputError } from '../../../protocol/errors';
import type { Measured } from '../../../protocol/results/importance';
import { DEFAULTS, DRAWN_DEFAULTS } from '../../../protocol/options/options';
import { RANK_DEFAULTS } from '../../../protocol/options/rank';
import { SAGE_DEFAULTS } from '../../../protocol/options/sage';
import { countOf } from '../../../protocol/words';
import type { Assignment, Measurer } from '../method';
import { auditOf } from './audit';
import { describeSage } from './describe';
import { describeSkipping, type Role } from './describe-skipping';
import { openSageGame, type SageGame } from './game';
import { findIndependences, namesTarget } from './independence';

type Describe = (run: SageRun) => Measured;

/** A rare feature shows in few rows, so small errors are not believed before this many have been scored. */
const FEWEST_VISITS = 2000;
/** The audit is looked at many times on the way, so it ends a run early only on evidence this strong. */
const EARLY_ALPHA = 1e-6;

export const measureSage: Measurer = async (assignment) => {
  const { method, study, job } = assignment;
  const { options } = study;
  const { alpha = RANK_DEFAULTS.alpha, auditShare = SAGE_DEFAULTS.auditShare, fallBack = true } = options;
  const sage = await openSageGame(assignment);
  const { graph, question } = sage.inquiry;
  const { setup } = question;
  const tolerance = options.tolerance ?? DRAWN_DEFAULTS.tolerance;

  /** Runs to the end, offering on the way what `describe` makes of each estimate. */
  const measure = async (skipping: Skipping | undefined, describe: Describe): Promise<Measured> =>
    describe(await sample(assignment, sage, skipping, describe));
  const canZero = graph && sage.choice.game === 'conditional' && namesTarget(graph, setup);
  if (method === 'sage' && !canZero) return measure(undefined, (run) => describeSage(sage, run, tolerance));

  const independences = await findIndependences(setup, graph, method === 'sage' ? {} : options, job);
  const { skipsIn } = independences;
  const describeAs =
    (role: Role, earlierRows = 0): Describe =>
    (run) =>
      describeSkipping(
        sage,
        { ...run, modelRows: earlierRows + run.modelRows },
        { independences, alpha, tolerance, role },
      );
  if (method === 'sage') return measure({ skipsIn, auditShare: 1 }, describeAs('comparison'));

  const isHopeless = (run: SageRun): boolean =>
    fallBack && auditShare < 1 && !auditOf(run, EARLY_ALPHA).passed;
  const run = await sample(assignment, sage, { skipsIn, auditShare }, describeAs('skipping'), isHopeless);
  if (!fallBack || auditOf(run, alpha).passed) return describeAs('skipping')(run);
  if (auditShare === 1) return describeAs('fallback')(run);
  return measure({ skipsIn, auditShare: 1 }, describeAs('fallback', run.modelRows));
};

async function sample(
  { study: { options }, job, offer }: Assignment,
  { game, budget, inquiry, orderSampler }: SageGame,
  skipping: Skipping | undefined,
  describe: Describe,
  isHopeless: (run: SageRun) => boolean = () => false,
): Promise<SageRun> {
  const { seed } = inquiry.question;
  // Whoever names a budget means it to be spent, unless there is nothing left to gain.
  const { tolerance = DEFAULTS.tolerance / (options.budget === undefined ? 1 : 10) } = options;
  const mayRest = options.tolerance === undefined && options.budget === undefined;
  const isEnough = (run: SageRun): boolean => {
    job.progress(run.modelRows, budget);
    offer(() => ({ ...describe(run), converged: false }));
    if (run.orders * game.parts[0].rows.length < FEWEST_VISITS) return false;
    const shown = skipping?.auditShare === 1 ? run.skipped!.restored : run.estimates;
    return isWithin(shown, tolerance) || (mayRest && isLimitedByRows(shown)) || isHopeless(run);
  };
  const nextOrder = orderSampler?.(new Random(seed, 7));
  try {
    return await estimateSage(game, {
      seed,
      budget,
      nextOrder,
      skipping,
      isEnough,
      checkpoint: job.checkpoint,
    });
  } catch (error) {
    if (!(error instanceof BudgetTooSmall)) throw error;
    throw new InputError(
      `SAGE of ${countOf(game.playerCount, 'feature')} takes about ${countOf(error.needed, 'model row')} at the least, ` +
        `but the budget is ${budget.toLocaleString('en-US')}. Raise it, or group some features.`,
    );
  }
}
