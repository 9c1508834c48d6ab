import { type ReactElement, useState } from 'react';
import '../../styles/data.css';
import type { TabProps } from '../tab';
import { Clients } from './clients';
import { Rows } from './rows';
import { Rules } from './rules';

const SECTIONS = { Rows, Rules, Clients };
type Section = keyof typeof SECTIONS;

/** Outlives the tab, which is built anew each time that it is opened. */
let lastSection: Section = 'Rows';

/** Which rows, labelling rules or clients help or hurt. */
export function Data(props: TabProps): ReactElement {
  const [section, setSection] = useState(lastSection);
  const View = SECTIONS[section];
  return (
    <>
      <div className="data-switch" role="group" aria-label="What to value">
        {(Object.keys(SECTIONS) as Section[]).map((name) => (
          <button key={name} aria-pressed={name === section} onClick={() => setSection((lastSection = name))}>
            {name}
          </button>
        ))}
      </div>
      <View {...props} />
    </>
  );
}
