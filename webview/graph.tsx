import { ReactFlowProvider } from '@xyflow/react';
import '@xyflow/react/base.css';
import type { ReactElement } from 'react';
import { ActionBar } from './graph/action-bar';
import { Canvas } from './graph/canvas';
import { Caption } from './graph/caption';
import { Empty } from './graph/empty';
import { Help } from './graph/help';
import { AddDialog, GroupDialog } from './graph/node-dialogs';
import { Report } from './graph/reports';
import { Toolbar } from './graph/toolbar';
import { EditorContext, useEditorState } from './graph/use-editor';
import { mount } from './mount';
import './styles/graph.css';
import './styles/graph-nodes.css';
import './styles/graph-handles.css';
import './styles/graph-edges.css';
import './styles/graph-caption.css';
import './styles/graph-drawer.css';
import './styles/graph-dialogs.css';

function GraphEditor(): ReactElement | null {
  const editor = useEditorState();
  const { graph, nodes, isLocked, dialog } = editor;
  if (!graph) return null;
  return (
    <EditorContext value={editor}>
      <Toolbar />
      <main>
        <div className="stage">
          <ReactFlowProvider>
            <Canvas />
          </ReactFlowProvider>
          {nodes.length === 0 && !isLocked && <Empty />}
          <ActionBar />
        </div>
        <Report />
      </main>
      <Caption />
      {dialog === 'add' && <AddDialog />}
      {dialog === 'group' && <GroupDialog />}
      {dialog === 'help' && <Help />}
    </EditorContext>
  );
}

mount(<GraphEditor />);
