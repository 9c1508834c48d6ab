import type { ReactElement } from 'react';
import { edgeKey, type GraphEdge } from '../../src/protocol/graph';
import { countOf } from '../../src/protocol/words';
import { arrange } from './commands';
import { Drawer } from './drawer';
import { Findings } from './findings';
import { send, useEditor } from './use-editor';

/** Under the graph: a fault in its text, or how Learn or Check is getting on. */
export function Report(): ReactElement | null {
  const { graph, report, study } = useEditor();
  if (graph?.error !== undefined)
    return (
      <Drawer tone="error" icon="error" title="The text has an error, so the graph is read-only." isFixed>
        <p>{graph.error}</p>
        <div className="buttons">
          <button onClick={() => send({ type: 'openText' })}>Open as text</button>
        </div>
      </Drawer>
    );
  switch (report?.type) {
    case undefined:
      return null;
    case 'working': {
      const doing = report.task === 'learn' ? 'Learning arrows from' : 'Checking the graph against';
      const cancel = (
        <button className="secondary" onClick={() => send({ type: 'cancel' })}>
          Cancel
        </button>
      );
      const title = `${doing} ${study?.data ?? 'the data'}`;
      return (
        <Drawer tone="info" icon="loading codicon-modifier-spin" title={title} action={cancel} isFixed />
      );
    }
    case 'stopped':
      return (
        <Drawer tone="error" icon="error" title="That did not work.">
          <p>{report.message}</p>
        </Drawer>
      );
    case 'learned':
      return <Proposals added={report.added} warnings={report.warnings} />;
    case 'checked':
      return <Findings {...report} />;
  }
}

function Proposals({ added, warnings }: { added: GraphEdge[]; warnings: string[] }): ReactElement {
  const editor = useEditor();
  const { nodes, edges, edge, canvas, update } = editor;
  if (added.length === 0)
    return <Drawer tone="info" icon="info" title="The data suggest no further arrow." warnings={warnings} />;

  const keys = new Set(added.map(edgeKey));
  const unsettled = edges.filter((found) => found.unsettled && keys.has(edgeKey(found)));
  const review = (): void => {
    const next = unsettled[(unsettled.findIndex((found) => found === edge) + 1) % unsettled.length];
    canvas.current?.focus();
    update({ edge: edgeKey(next), node: next.from, selected: [] });
  };
  const actions = (
    <>
      {nodes.some(({ position }) => position) && (
        <button className="secondary" onClick={() => arrange(editor)}>
          Lay out
        </button>
      )}
      {unsettled.length > 0 && <button onClick={review}>Next unsettled</button>}
    </>
  );
  return (
    <Drawer
      tone="good"
      icon="wand"
      action={actions}
      title={`Added ${countOf(added.length, 'arrow')}, in green.`}
      warnings={warnings}
    >
      <p>
        These are proposals: check them against what you know.{' '}
        {unsettled.length > 0
          ? `The data cannot settle ${countOf(unsettled.length, 'direction')}, marked “?”.`
          : 'None is left unsettled.'}
      </p>
    </Drawer>
  );
}
