import type { Study } from '../options/options';
import type { ResultOf } from '../messages/requests';

/** The results that a report can hold, in its order. */
export const SECTION_NAMES = [
  'audit',
  'importance',
  'manyRows',
  'drift',
  'comparison',
  'row',
  'trust',
  'interactions',
  'games',
] as const;
export type SectionName = (typeof SECTION_NAMES)[number];

export type Sections = { [Name in SectionName]?: ResultOf<Name> };

/** All that a report's page shows. */
export interface ReportResult {
  schemaVersion: number;
  analysis: 'report';
  warnings: string[];
  /** Its files are named without their folders. */
  study: Study;
  row: number;
  inspection: ResultOf<'inspect'>;
  sections: Sections;
}
