import type { Job } from '../job';
import type { Examples } from './examples';
import { teachByFastShap } from './images/fastshap';
import type { Cases } from './images/setup';
import type { Plan } from './plan';
import { teach, type Teacher, type Teaching } from './teacher';

/** Has the teacher explain each of the rows `picks`, for the class that the model predicts. */
export function consult(
  teacher: Teacher,
  setup: Cases,
  plan: Plan,
  picks: number[],
  { decisions }: Examples,
  job: Job,
): Promise<Teaching> {
  const { model, folder } = setup;
  const { outputs, task } = model;
  // Of two classes, either has the other's attributions with their signs turned.
  const isOne = outputs.length <= (task === 'regression' ? 1 : 2);
  const explained = Array.from(decisions, (decision) =>
    isOne ? outputs.length - 1 : task === 'regression' ? plan.output : decision,
  );
  if (folder && plan.teacher.method === 'fastshap')
    return teachByFastShap({ setup, folder, teacher }, picks, explained, plan, job);
  const classNames = explained.map((output) => (isOne ? undefined : outputs[output]));
  return teach(teacher, picks, classNames, plan.costs, job);
}
