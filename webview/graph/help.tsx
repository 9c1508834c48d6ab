import type { ReactElement } from 'react';
import type { EdgeKind } from '../../src/protocol/graph';
import { Icon } from '../components/controls';
import { Dialog } from './dialog';
import { Strokes } from './edge';
import type { Curve } from './geometry';

/** Keys are separated by commas. */
const KEYS: Record<string, [keys: string, effect: string][]> = {
  'On a node': [
    ['←,↑,↓,→', 'Go to a node; with Shift, move it'],
    ['N', 'Go to the next node'],
    ['Enter', 'Start an arrow, or end it here'],
    ['C', 'Start hidden confounding'],
    ['E', 'Go through its edges'],
    ['Space', 'Select, to group or move several'],
    ['G,U', 'Group, ungroup'],
  ],
  'On an edge': [
    ['R', 'Reverse'],
    ['Enter', 'Confirm an unsettled direction'],
    ['C,A', 'Make it confounding, or an arrow'],
  ],
  Anywhere: [
    ['Delete,Esc', 'Delete; cancel'],
    ['I', 'Insert nodes'],
    ['L,F,+,−', 'Lay out, fit, zoom'],
    ['PgUp,PgDn', 'Previous and next row'],
  ],
};

const EDGES: [kind: EdgeKind, marks: string, meaning: string][] = [
  ['cause', '', 'Causes'],
  ['cause', 'unsettled', 'Direction unsettled'],
  ['confounded', '', 'Hidden common cause'],
  ['mutual', '', 'Act on each other'],
];
const SAMPLE = [2, 12, 22, 34].map((x) => ({ x, y: 7 })) as Curve;

export function Help(): ReactElement {
  return (
    <Dialog title="Keys and symbols">
      <p className="hint">
        Drag from the dot under a node to draw an arrow, with Shift for hidden confounding. Shift and a click
        or a drag selects several nodes.
      </p>
      {Object.entries(KEYS).map(([place, keys]) => (
        <section key={place}>
          <h3>{place}</h3>
          <dl>
            {keys.map(([names, effect]) => (
              <div key={names}>
                <dt>
                  {names.split(',').map((name) => (
                    <kbd key={name}>{name}</kbd>
                  ))}
                </dt>
                <dd>{effect}</dd>
              </div>
            ))}
          </dl>
        </section>
      ))}
      <h3>Symbols</h3>
      <ul className="symbols">
        {EDGES.map(([kind, marks, meaning]) => (
          <li key={meaning}>
            <svg className={`edge ${kind} ${marks}`} aria-hidden="true">
              <Strokes curve={SAMPLE} kind={kind} />
            </svg>
            {meaning}
          </li>
        ))}
        <li>
          <Icon name="eye-closed" /> Never read by the model
        </li>
        <li>
          <span>±</span> 95% interval
        </li>
      </ul>
    </Dialog>
  );
}
