import type { ReactElement } from 'react';
import type { Tab } from '../../src/protocol/views';
import { Data } from './data/data';
import { Drift } from './drift/drift';
import { Features } from './features/features';
import { Games } from './games';
import { Interactions } from './interactions';
import { ManyRows } from './many-rows';
import { Overview } from './overview/overview';
import { Compare } from './probe/compare';
import { Probe } from './probe/probe';
import { Row } from './row';
import { RowTable } from './row-table';
import { Setup } from './setup';
import type { TabProps } from './tab';
import { Trust } from './trust';

export const VIEWS: Record<Tab, (props: TabProps) => ReactElement> = {
  Overview,
  Features,
  'Many rows': ManyRows,
  Predictions: RowTable,
  Drift,
  Compare,
  Data,
  'This row': (props) => <Row {...props} isInPanel />,
  Probe,
  Trust,
  Interactions,
  Games,
  Setup,
};
