import type { ReactNode } from 'react';
import type { StudyState, Tab } from '../../src/protocol/messages/views';

/** What the panel gives the view of a tab. */
export interface TabProps {
  state: StudyState;
  /** Offered beside "Run again" after a failure. */
  remedy: ReactNode;
  /** What the user came to this tab to see, such as a finding or a feature. */
  subject?: string;
  openRow: (row: number) => void;
  openTab: (tab: Tab, subject?: string) => void;
}
