import type { ReactElement } from 'react';
import { piecesKindOf } from '../src/protocol/study/pieces-sources';
import { send, useStudy } from './host';
import { mount } from './mount';
import './styles/results.css';
import './styles/sidebar.css';
import { Image } from './views/pieces/image';
import { Text } from './views/pieces/text';
import { Row } from './views/row/row';

function Sidebar(): ReactElement | null {
  const shown = useStudy();
  if (!shown) return null;
  if (!shown.state) return <Welcome table={shown.vacancy} />;
  const remedy = (
    <button className="secondary" onClick={() => send({ type: 'openPanel' })}>
      Open results
    </button>
  );
  const kind = piecesKindOf(shown.state.info.study);
  const View = kind ? { image: Image, text: Text }[kind] : Row;
  return (
    <main>
      <View state={shown.state} remedy={remedy} />
    </main>
  );
}

function Welcome({ table }: { table?: string }): ReactElement {
  return (
    <main className="welcome">
      <p>
        {table
          ? `Choose a model for ${table}, and this view explains the row under the cursor.`
          : 'Right-click a dataset, an image or a model to learn why the model predicts what it does. This view then follows the cursor.'}
      </p>
      <button onClick={() => send({ type: 'start' })}>
        {table ? `Explain ${table}` : 'Explain a dataset…'}
      </button>
      <button className="secondary" onClick={() => send({ type: 'openSample' })}>
        Open the sample
      </button>
      <button className="link" onClick={() => send({ type: 'openWalkthrough' })}>
        New here? Find a bug in two minutes
      </button>
    </main>
  );
}

mount(<Sidebar />);
