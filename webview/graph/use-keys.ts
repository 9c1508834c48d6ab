/** The keyboard. Keys with Ctrl, Cmd or Alt are left to VS Code. */
import { useEffect, useEffectEvent } from 'react';
import { edgeKey, type Position } from '../../src/protocol/graph';
import { arrange, commandsOf, drawEdge, fit, subjectsOf } from './commands';
import { DIRECTIONS, nextCard, readingOrder } from './geometry';
import { edgesAt, newEdge } from './spotlight';
import { type Editor, NOWHERE, send } from './use-editor';

const NUDGE = 12;

function walk({ node, places, update, dismiss }: Editor, direction: Position): void {
  const next = node === undefined ? readingOrder(places)[0] : nextCard(places, places.get(node)!, direction);
  dismiss('refusal');
  update({ node: next ?? node, edge: undefined });
}

/** The move is sent when Shift is let go, so that a run of nudges is one edit. */
function nudge(editor: Editor, direction: Position): void {
  const moved = subjectsOf(editor).map((name): [string, Position] => {
    const { x, y } = editor.places.get(name)!;
    return [name, { x: x + NUDGE * direction.x, y: y + NUDGE * direction.y }];
  });
  if (!editor.isLocked) editor.update({ held: new Map(moved) });
}

/** Steps through a list in a circle. Without a current item, it starts at an end. */
function stepThrough<Item>(items: Item[], current: Item | undefined, step: number): Item | undefined {
  const index = current === undefined ? -1 : items.indexOf(current);
  return items.at(index < 0 ? Math.min(0, step) : (index + step) % items.length);
}

function backOut({ draft, refusal, edge, update, dismiss }: Editor): void {
  if (refusal) dismiss('refusal');
  else if (draft) update({ draft: undefined, node: draft.from });
  else if (edge) update({ edge: undefined });
  else update(NOWHERE);
}

function actionsOf(editor: Editor, isShifted: boolean): Record<string, (() => void) | undefined> {
  const { node, edge, edges, places, draft, selected, study, isLocked, update } = editor;
  const step = isShifted ? -1 : 1;
  const turnRow = (by: number) => (): void => {
    const row = (study?.row ?? 0) + by;
    if (study && row >= 0 && row < study.rowCount) send({ type: 'selectRow', row });
  };
  const nextEdge = (): void => {
    const next = stepThrough(node === undefined ? edges : edgesAt(node, edges), edge, step);
    if (next && !draft) update({ edge: edgeKey(next), selected: [] });
  };
  const toggle = (): void => {
    if (node === undefined || edge) return;
    update({
      selected: selected.includes(node) ? selected.filter((name) => name !== node) : [...selected, node],
    });
  };
  return {
    Escape: () => backOut(editor),
    Enter: draft && (() => drawEdge(editor, newEdge(draft.from, node ?? draft.from, draft.kind))),
    ' ': toggle,
    E: nextEdge,
    N: () => update({ node: stepThrough(readingOrder(places), node, step), edge: undefined }),
    I: () => update({ dialog: isLocked ? undefined : 'add' }),
    L: () => arrange(editor),
    F: () => fit(editor),
    PageUp: turnRow(-1),
    PageDown: turnRow(1),
    '?': () => update({ dialog: 'help' }),
    ...Object.fromEntries(commandsOf(editor).map(({ key, run }) => [key, run])),
  };
}

export function useKeys(editor: Editor, zoom: (factor: number) => void): void {
  const press = useEffectEvent((event: KeyboardEvent) => {
    const { ctrlKey, metaKey, altKey, shiftKey, target } = event;
    const canvas = editor.canvas.current;
    if (ctrlKey || metaKey || altKey || (target !== canvas && target !== document.body)) return;
    const key = event.key.length === 1 ? event.key.toUpperCase() : event.key.replace('Backspace', 'Delete');
    const direction = DIRECTIONS[key];
    const action = actionsOf(editor, shiftKey)[key];
    if (direction) (shiftKey ? nudge : walk)(editor, direction);
    else if (key === '+' || key === '=' || key === '-') zoom(key === '-' ? 0.8 : 1.25);
    else if (!action) return;
    // A held Delete would go on from an edge to its node.
    else if (!event.repeat || key !== 'Delete') action();
    event.preventDefault();
    canvas?.focus();
  });
  const release = useEffectEvent((event: Event) => {
    const isOver = !(event instanceof KeyboardEvent) || event.key === 'Shift';
    const isDragging = editor.canvas.current?.querySelector('.react-flow__node.dragging');
    if (isOver && editor.held.size > 0 && !isDragging) editor.edit([], editor.held);
  });
  useEffect(() => {
    const stop = new AbortController();
    const { signal } = stop;
    window.addEventListener('keydown', (event) => press(event), { signal });
    for (const type of ['keyup', 'blur'])
      window.addEventListener(type, (event) => release(event), { signal });
    return () => stop.abort();
  }, []);
}
