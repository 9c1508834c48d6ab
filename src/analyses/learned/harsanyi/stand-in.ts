import { type Field, fieldsAmong, shareEffects } from '../../../estimators/harsanyi/fields';
import { sum } from '../../../math/vectors';
import { InputError } from '../../../protocol/errors';
import type { RowExplanation } from '../../../protocol/results/results';
import type { StandIn } from '../../../protocol/results/stand-in';
import { trainingPlot } from '../../../protocol/results/training';
import { listOf, quote } from '../../../protocol/words';
import type { Inquiry } from '../../explain/inquiry';
import type { Job } from '../../job';
import { inChunks } from '../../setup/selection';
import { findTrained, type Trained, trainOnce } from '../store';
import type { Output, Taught } from './course';
import { describeFit, poorFitWarnings } from './fit-words';
import { imagePlan } from './image';
import type { Plan, Use } from './plan';
import { choosePlayers } from './players';
import { tablePlan } from './table';

/** A trained network, read for the class and the players that an inquiry asks about. */
export interface Harsanyi {
  trained: Trained<Taught, Output>;
  /** The inquiry as the network answers it: on its scale, and against its baseline. */
  inquiry: Inquiry;
  standIn: StandIn;
  warnings: string[];
  /** Each unit's field among the chosen players. */
  fields: Field[];
  /** Each row's values, with what each unit adds. */
  read(rows: number[], job: Job): AsyncGenerator<{ explanation: RowExplanation; effects: Float64Array }>;
}

const CHUNK = 512;

/** Trains the network, or finds it trained. */
export async function harsanyiOf(inquiry: Inquiry, job: Job): Promise<Harsanyi> {
  const plan = await planFor(inquiry);
  const found = await findTrained<Taught, Output>(plan.subject, job);
  return open(inquiry, plan, found ?? (await trainOnce(plan.subject, job, await plan.prepare(job))));
}

export async function findHarsanyi(inquiry: Inquiry, job: Job): Promise<Harsanyi | undefined> {
  const plan = await planFor(inquiry);
  const found = await findTrained<Taught, Output>(plan.subject, job);
  return found && open(inquiry, plan, found);
}

async function planFor(inquiry: Inquiry): Promise<Plan> {
  const { game, order, options, question } = inquiry;
  const { pieces, model } = question.setup;
  if (game !== 'marginal' || order) {
    throw new InputError(
      'A HarsanyiNet gives only symmetric marginal values. Choose the marginal game, or the method "auto".',
    );
  }
  if (options.trainOn === 'labels' && options.scale === 'output' && model.task === 'classification') {
    throw new InputError(
      'A HarsanyiNet that learns from class labels is exact only on the logit scale. Use that, or train it on the model.',
    );
  }
  if (pieces?.kind === 'text')
    throw new InputError('A HarsanyiNet takes tables and images. For a text, use the method "auto".');
  // A wrong name is best found before the training.
  choosePlayers(question.setup, options.players ?? []);
  return pieces ? imagePlan(inquiry, pieces) : tablePlan(inquiry);
}

function open(inquiry: Inquiry, plan: Plan, trained: Trained<Taught, Output>): Harsanyi {
  const { setup } = inquiry.question;
  const { players } = inquiry.options;
  const { fit, scaling } = trained.details;
  const use = plan.use(trained.details);
  const fields = players ? fieldsAmong(use.fields, choosePlayers(setup, players)) : use.fields;
  const { place, sign } = outputOf(inquiry, use);
  const standardErrors = setup.players.map(() => 0);

  async function* read(rows: number[], { checkpoint }: Job): ReturnType<Harsanyi['read']> {
    for (const chunk of inChunks(rows, CHUNK)) {
      await checkpoint();
      const { effects: all } = await trained.run(use.feedsOf(chunk));
      for (const [at, row] of chunk.entries()) {
        const start = (at * scaling.offsets.length + place) * fields.length;
        const effects = new Float64Array(all.subarray(start, start + fields.length)).map(
          (effect) => sign * effect,
        );
        const { values, held } = shareEffects(effects, fields, setup.players.length);
        const baseline = (use.floor ?? 0) + sign * scaling.offsets[place] + held;
        const prediction = baseline + sum(values);
        const explanation = {
          row,
          prediction,
          baseline,
          values,
          standardErrors,
          exact: true,
          converged: true,
        };
        yield { explanation, effects };
      }
    }
  }
  const chosen = players
    ? ` The players are ${listOf(players)}. What the others add alone is in the baseline.`
    : '';
  return {
    trained,
    inquiry: use.origin ? ofLabels(inquiry, use.origin, scaling.offsets.length) : inquiry,
    standIn: {
      name: 'HarsanyiNet',
      description: `${use.about} ${describeFit(fit, use.noun, setup.players.length)}${chosen}`,
      fit,
      curve: trainingPlot(trained.trainings[0]),
    },
    warnings: [...trained.warnings, ...(use.warnings ?? []), ...(use.origin ? [] : poorFitWarnings(fit))],
    fields,
    read,
  };
}

/** Which of the network's outputs is asked about. For two classes it has one, the log-odds of the second. */
function outputOf(
  { question: { setup, output } }: Inquiry,
  { classes = [output] }: Use,
): { place: number; sign: number } {
  const place = classes.indexOf(output);
  if (place >= 0) return classes.length === 2 ? { place: 0, sign: 2 * place - 1 } : { place, sign: 1 };
  throw new InputError(
    `No training image is of the class ${quote(setup.model.outputs[output])}. Add a sub-folder for it, or choose another class.`,
  );
}

function ofLabels(
  inquiry: Inquiry,
  backgroundOrigin: NonNullable<Use['origin']>,
  outputCount: number,
): Inquiry {
  const { question } = inquiry;
  const isRegression = question.setup.model.task === 'regression';
  const unit = isRegression ? 'prediction' : outputCount > 1 ? 'score before softmax' : 'log-odds';
  const scorer = { ...question.scorer, unit, warnings: [] };
  return {
    ...inquiry,
    question: { ...question, scale: isRegression ? 'output' : 'logit', scorer, backgroundOrigin },
  };
}
