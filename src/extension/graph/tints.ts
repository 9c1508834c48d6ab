import { quantityName } from '../../protocol/describe';
import { choiceOf, gameOf } from '../../protocol/games';
import type { GraphStudy, Tints } from '../../protocol/graph-view';
import type { Session } from '../session';

/** What the graph editor shows of the study that uses its graph. */
export function describeStudy(session: Session | undefined): { study?: GraphStudy; tints?: Tints } {
  if (!session) return {};
  const { inspect, row } = session.state;
  const { target, options } = session.study;
  const study = {
    data: session.title,
    columns: inspect.value?.nodes ?? [],
    target,
    row: session.row,
    rowCount: inspect.value?.rowCount ?? 0,
    game: choiceOf(gameOf(options, true)).key,
  };
  const status = row.status === 'idle' ? 'running' : row.status;
  if (!row.value) return { study, tints: { status, message: row.message, nodes: [] } };

  const { summary, explanation, cells } = row.value;
  const { values, standardErrors, prediction, baseline } = explanation;
  const nodes = summary.features.map((name, at) => ({
    name,
    cell: cells[at],
    value: values[at],
    standardError: standardErrors[at],
    isRead: !summary.unread?.includes(name),
  }));
  return { study, tints: { status, nodes, quantity: quantityName(summary, target), prediction, baseline } };
}
