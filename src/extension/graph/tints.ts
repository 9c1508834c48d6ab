import path from 'node:path';
import { quantityName } from '../../protocol/wording/describe';
import { hasCauses } from '../../protocol/results/drift';
import { choiceOf, gameOf } from '../../protocol/options/game-choices';
import type { GraphStudy, Tints } from '../../protocol/messages/graph-view';
import type { Session } from '../studies/session';
import { showsChange } from './subject';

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
    new: session.study.new && path.basename(session.study.new),
    hasModel: session.study.model !== undefined,
    showsChange: showsChange(session),
  };
  if (study.showsChange) return { study, tints: changeTints(session) };
  if (!study.hasModel) return { study };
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

function changeTints({ state: { drift } }: Session): Tints {
  const status = drift.status === 'idle' ? 'running' : drift.status;
  if (!drift.value || !hasCauses(drift.value)) return { status, message: drift.message, nodes: [] };
  const { mechanisms, values, standardErrors, significant, criticalValue, quantity } = drift.value;
  const nodes = mechanisms.map((name, at) => ({
    name,
    cell: significant.includes(name) ? 'clear' : '',
    value: values[at],
    standardError: standardErrors[at],
    isRead: true,
  }));
  return {
    status,
    nodes,
    quantity,
    criticalValue,
    baseline: drift.value.oldValue,
    prediction: drift.value.newValue,
  };
}
