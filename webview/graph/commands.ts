/** What can be done to the current edge or nodes. Buttons and keys share these. */
import { type EdgeKind, edgeKey, type GraphEdge } from '../../src/protocol/graph';
import { centreOf } from './geometry';
import { layOut, PITCH, placeBelow, placeNear } from './layout';
import { newEdge } from './spotlight';
import type { Editor } from './use-editor';

export interface Command {
  label: string;
  icon: string;
  /** As `KeyboardEvent.key` has it, with letters in upper case. */
  key: string;
  run: () => void;
}

export function fit({ update }: Editor): void {
  update(({ fits }) => ({ fits: fits + 1 }));
}

export function arrange(editor: Editor): void {
  const names = editor.nodes.map(({ name }) => name);
  if (names.length === 0) return;
  editor.edit([], layOut(names, editor.edges));
  fit(editor);
}

export function addNodes(editor: Editor, names: string[], latent: boolean): void {
  const taken = [...editor.places.values()];
  const places = taken.length > 0 ? placeNear(names, taken, placeBelow(taken)) : layOut(names, []);
  editor.edit([{ type: 'addNodes', nodes: names.map((name) => ({ name, latent })) }], places);
  editor.update({ node: names[0], edge: undefined, selected: [] });
  fit(editor);
}

export function drawEdge({ edit, update }: Editor, edge: GraphEdge): void {
  if (edge.from === edge.to) return update({ draft: undefined });
  edit([{ type: 'addEdge', ...edge }]);
  update({ node: edge.to, edge: edgeKey(edge), selected: [] });
}

/** The nodes that a command concerns: the selection if it holds several, or else the current node. */
export function subjectsOf({ selected, node }: Editor): string[] {
  return selected.length > 1 || node === undefined ? selected : [node];
}

function edgeCommands({ edit, update }: Editor, edge: GraphEdge): (Command | false)[] {
  const { from, to, kind, unsettled } = edge;
  const remove = { type: 'removeEdge', from, to, kind } as const;
  const become = (wanted: EdgeKind) => (): void => {
    edit([remove, { type: 'addEdge', from, to, kind: wanted }]);
    update({ edge: edgeKey({ from, to, kind: wanted }) });
  };
  const reverse = (): void => {
    edit([{ type: 'reverseEdge', from, to }]);
    update({ edge: edgeKey(newEdge(to, from)) });
  };
  return [
    unsettled && {
      label: 'Confirm',
      icon: 'check',
      key: 'Enter',
      run: () => edit([{ type: 'settleEdge', from, to }]),
    },
    kind === 'cause'
      ? { label: 'Reverse', icon: 'arrow-swap', key: 'R', run: reverse }
      : { label: 'Make an arrow', icon: 'arrow-right', key: 'A', run: become('cause') },
    kind !== 'confounded' && {
      label: 'Confounding',
      icon: 'arrow-both',
      key: 'C',
      run: become('confounded'),
    },
    { label: 'Delete', icon: 'trash', key: 'Delete', run: () => edit([remove]) },
  ];
}

function nodeCommands(editor: Editor, names: string[]): (Command | false)[] {
  const { edit, update, places, nodes } = editor;
  const [name] = names;
  const columns = nodes.find((node) => node.name === name)?.columns;
  const begin = (kind: EdgeKind) => (): void => update({ node: name, draft: { from: name, kind } });
  const ungroup = (members: string[]) => (): void => {
    const others = [...places].flatMap(([other, place]) => (other === name ? [] : [place]));
    const added = members.filter((member) => member === name || !places.has(member));
    const { x, y } = places.get(name)!;
    // The first two then lie to either side of where the group was.
    edit([{ type: 'ungroup', name }], placeNear(added, others, { x: x + PITCH.x / 2, y }));
    update({ node: members[0], selected: members });
  };
  const remove = (): void => edit(names.map((each) => ({ type: 'removeNode', name: each })));
  const isOne = names.length === 1;
  return [
    isOne && { label: 'Draw arrow', icon: 'arrow-right', key: 'Enter', run: begin('cause') },
    isOne && { label: 'Confounding', icon: 'arrow-both', key: 'C', run: begin('confounded') },
    isOne && !!columns && { label: 'Ungroup', icon: 'ungroup-by-ref-type', key: 'U', run: ungroup(columns) },
    !isOne && {
      label: 'Group…',
      icon: 'group-by-ref-type',
      key: 'G',
      run: () => update({ dialog: 'group' }),
    },
    { label: 'Delete', icon: 'trash', key: 'Delete', run: remove },
  ];
}

export function groupSelected({ edit, update, selected, places }: Editor, name: string): void {
  const centre = centreOf(selected.map((member) => places.get(member)!));
  const others = [...places].flatMap(([other, place]) => (selected.includes(other) ? [] : [place]));
  edit([{ type: 'group', name, members: selected }], placeNear([name], others, centre));
  update({ node: name });
}

export function commandsOf(editor: Editor): Command[] {
  const { isLocked, draft, edge } = editor;
  const names = subjectsOf(editor);
  if (isLocked || draft || (!edge && names.length === 0)) return [];
  return (edge ? edgeCommands(editor, edge) : nodeCommands(editor, names)).filter((command) => !!command);
}
