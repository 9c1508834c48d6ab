import { InputError } from '../../protocol/errors';
import { CycleError, edgeKey, type GraphEdit, type SingleGraphEdit } from '../../protocol/graph';
import { quote } from '../../protocol/words';
import { cycleFinder } from './cycles';
import { addEdge, removeEdges } from './edit-edges';
import { addNode, groupNodes, moveNode, removeNode, ungroupNode } from './edit-nodes';
import { lineAt, readEdges } from './parse';
import { parseSyntax } from './syntax';

function applySingle(text: string, edit: SingleGraphEdit): string {
  switch (edit.type) {
    case 'addNodes':
      return edit.nodes.reduce((sofar, node) => addNode(sofar, { ...node, latent: !!node.latent }), text);
    case 'removeNode':
      return removeNode(text, edit.name);
    case 'moveNodes':
      return edit.nodes.reduce((sofar, { name, position }) => moveNode(sofar, name, position), text);
    case 'addEdge':
      return addEdge(text, { ...edit, unsettled: edit.kind === 'cause' && !!edit.unsettled });
    case 'removeEdge':
      return removeEdges(text, (edge) => edgeKey(edge) === edgeKey(edit));
    case 'reverseEdge':
    case 'settleEdge': {
      const arrow = { from: edit.from, to: edit.to, kind: 'cause', unsettled: false } as const;
      if (!readEdges(parseSyntax(text)).some((edge) => edgeKey(edge) === edgeKey(arrow)))
        throw new InputError(
          `The graph has no arrow ${quote(edit.from)} -> ${quote(edit.to)}. Draw it first.`,
        );
      return addEdge(text, edit.type === 'settleEdge' ? arrow : { ...arrow, from: edit.to, to: edit.from });
    }
    case 'group':
      return groupNodes(text, edit.name, edit.members);
    case 'ungroup':
      return ungroupNode(text, edit.name);
  }
}

/**
 * The text after the edit. Only the end of a batch must be free of cycles, and a cycle that the text had
 * before does not count, so that a broken graph can be mended step by step.
 */
export function applyGraphEdit(text: string, edit: GraphEdit): string {
  const syntax = parseSyntax(text);
  const [fault] = syntax.problems;
  if (fault) {
    const line = lineAt(text, fault.range.start);
    throw new InputError(`Correct line ${line} of the graph's text first. ${fault.message}`);
  }
  const edited = (edit.type === 'batch' ? edit.edits : [edit]).reduce(applySingle, text);

  const before = readEdges(syntax);
  const after = readEdges(parseSyntax(edited));
  const old = new Set(before.map(edgeKey));
  const cycleThrough = cycleFinder(after);
  for (const edge of after) {
    const cycle = old.has(edgeKey(edge)) ? undefined : cycleThrough(edge);
    if (cycle) throw new CycleError(cycle);
  }
  return edited;
}
