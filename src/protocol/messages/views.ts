import * as z from 'zod';
import { exportedSchema } from '../options/learned';
import type { Study } from '../options/options';
import { FILE_KEYS } from '../study/sources';
import { chartContentSchema, pageQuerySchema, type Progress, type ResultOf } from './requests';

/** The requests whose results the views show. */
export const activitySchema = z.enum([
  'inspect',
  'row',
  'manyRows',
  'page',
  'games',
  'trust',
  'interactions',
  'groups',
  'significance',
  'audit',
  'importance',
  'drift',
  'whatIf',
  'counterfactuals',
  'dependence',
  'comparison',
  'rowValues',
  'ruleValues',
  'clientValues',
  'fastshap',
  'inclusion',
  'harsanyi',
  'gp',
  'acquisition',
  'pieceOrder',
  'nextFeature',
  'pieces',
]);
export type ActivityName = z.infer<typeof activitySchema>;

/** Those that are about the chosen row. */
export const ROW_ACTIVITIES: ActivityName[] = [
  'row',
  'games',
  'trust',
  'interactions',
  'whatIf',
  'counterfactuals',
  'dependence',
  'fastshap',
  'harsanyi',
  'gp',
  'nextFeature',
  'pieces',
];

/** The panel's tabs: about the model as a whole, and about the chosen row. */
export const MODEL_TABS = [
  'Overview',
  'Features',
  'Many rows',
  'Predictions',
  'Drift',
  'Compare',
  'Data',
] as const;
export const ROW_TABS = [
  'This row',
  'Probe',
  'Trust',
  'Interactions',
  'Games',
  'Learned',
  'Acquire',
] as const;
const tabSchema = z.enum([...MODEL_TABS, ...ROW_TABS, 'Image', 'Text', 'Setup']);
export type Tab = z.infer<typeof tabSchema>;

/** What a panel shows. The editor keeps it over a restart. */
export const placeSchema = z.object({
  data: z.string(),
  file: z.string().optional(),
  row: z.int().min(0),
  tab: tabSchema.catch('This row'),
});
export type Place = z.infer<typeof placeSchema>;

/** A place in the panel that the user has asked to see. Each request has a new `serial`. */
export interface Spotlight {
  tab: Tab;
  /** What to bring into view there, such as a finding. */
  subject?: string;
  serial: number;
}

export interface ActivityState<Value> {
  status: 'idle' | 'running' | 'done' | 'cancelled' | 'failed';
  /** The result, or a part of it while running or after a cancel. */
  value?: Value;
  /** The value answers an earlier question, and stays only so that the view does not flicker. */
  isOutdated?: boolean;
  /** These files have changed since the last answer. Once there is a new one, `moves` says how it differs. */
  change?: { files: string[]; moves?: string[] };
  /** The result was saved at this time, and has been opened again. */
  savedAt?: number;
  progress?: Progress;
  message?: string;
}

export interface StudyInfo {
  study: Study;
  row: number;
  /** The study's file, if it has been saved. */
  file?: string;
  hasChanges: boolean;
  /** The data is open with edits that are not saved, so results do not reflect them. */
  isDataEdited: boolean;
  spotlight?: Spotlight;
}

export type StudyState = { info: StudyInfo } & { [Name in ActivityName]: ActivityState<ResultOf<Name>> };

export const fromStudyViewSchema = z.discriminatedUnion('type', [
  z.object({
    type: z.enum([
      'ready',
      'start',
      'openSample',
      'openWalkthrough',
      'openPanel',
      'saveStudy',
      'saveReport',
      'chooseClientModels',
      'writeCleanedCopy',
      'explainAll',
      'saveManyRows',
      'drawGraph',
    ]),
  }),
  z.object({ type: z.enum(['run', 'cancel']), activity: activitySchema }),
  /** Runs an activity with a wish that is no part of the study. The wish holds until the next one. */
  z.object({ type: z.literal('ask'), activity: activitySchema, wish: z.unknown() }),
  z.object({ type: z.literal('selectRow'), row: z.int().min(0) }),
  /** A row of the table that is valued or, with `isOfTrain`, of the one that the model was trained on. */
  z.object({ type: z.literal('showTrainingRow'), row: z.int().min(0), isOfTrain: z.boolean().optional() }),
  z.object({ type: z.literal('turnPage'), query: pageQuerySchema }),
  /** Sets an option of the study. Without a value, the option returns to its default. */
  z.object({ type: z.literal('set'), key: z.string(), value: z.unknown().optional() }),
  z.object({ type: z.literal('exportExplainer'), name: exportedSchema }),
  z.object({ type: z.literal('setGame'), key: z.string() }),
  z.object({ type: z.literal('chooseFile'), key: z.enum(FILE_KEYS).exclude(['data']) }),
  z.object({ type: z.literal('saveChart'), name: z.string(), content: chartContentSchema }),
]);
export type FromStudyView = z.infer<typeof fromStudyViewSchema>;
