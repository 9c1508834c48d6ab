import type { ReactElement } from 'react';
import type { Tab } from '../../src/protocol/messages/views';
import { Sections } from '../components/sections';
import { Acquire } from './acquire/acquire';
import { Data } from './data/data';
import { Drift } from './drift/drift';
import { Features } from './features/features';
import { Games } from './games';
import { Interactions } from './interactions';
import { FastShap } from './learned/fastshap';
import { Gp } from './learned/gp';
import { Harsanyi } from './learned/harsanyi';
import { Inclusion } from './learned/inclusion';
import { ManyRows } from './many-rows/many-rows';
import { Overview } from './overview/overview';
import { Image } from './pieces/image';
import { Text } from './pieces/text';
import { Compare } from './compare';
import { Probe } from './probe/probe';
import { Row } from './row/row';
import { RowTable } from './row-table';
import { Setup } from './setup/setup';
import type { TabProps } from './tab';
import { Trust } from './trust';

const CHECKS = { 'This explanation': Trust, 'Label leakage': Inclusion };
const EXPLAINERS = { FastSHAP: FastShap, HarsanyiNet: Harsanyi, 'Gaussian process': Gp };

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
  Trust: (tab) => <Sections label="What to check" views={CHECKS} tab={tab} />,
  Interactions,
  Games,
  Learned: (tab) => <Sections label="Explainer" views={EXPLAINERS} tab={tab} />,
  Acquire,
  Image,
  Text,
  Setup,
};
