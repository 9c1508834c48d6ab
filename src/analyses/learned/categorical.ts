import type { Rows } from '../../models/rows';
import type { Question } from '../explain/question';
import { domainOf } from '../explain/rules/rules';

/** Which of the model's columns hold categories, as far as `rows` show. */
export function categoricalOf(question: Question, rows: Rows): boolean[] {
  return domainOf({ ...question, background: rows }).kinds.map((kind) => kind === 'category');
}
