import { InputError } from '../../protocol/errors';
import type { Study } from '../../protocol/options/options';
import type { Job } from '../job';
import { keyOf, type Subject } from '../learned/content-key';
import type { Loader } from '../setup/loader';
import { folderOf, readFolder } from './images/folder';
import { checkForImages, withImageDefaults } from './images/plan';
import { type Cases, FolderLoader, setUpFolder } from './images/setup';
import { type Plan, planOf } from './plan';
import { withoutGraph } from './teacher';
import { trainAcquirer } from './training';

/** What a study's acquirer learns from, and how: the rows of a table, or the images of a folder. */
export interface Syllabus {
  setup: Cases;
  plan: Plan;
  subject: Subject;
  train: (job: Job) => ReturnType<typeof trainAcquirer>;
}

export async function syllabusOf(study: Study, loader: Loader, job: Job): Promise<Syllabus> {
  const place = await folderOf(study);
  if (place !== undefined) return imageSyllabus(study, place, job);
  const setup = await loader.setup(withoutGraph(study));
  const plan = planOf(setup, study.options);
  const subject = { kind: 'acquire', setup, settings: plan };
  return { setup, plan, subject, train: (own) => trainAcquirer(study, setup, plan, loader, own) };
}

async function imageSyllabus(study: Study, place: string, job: Job): Promise<Syllabus> {
  const { model, options } = study;
  if (model === undefined)
    throw new InputError('This needs an image classifier. Choose one in Setup, or give --model.');
  checkForImages(study);
  const sources = { ...study, model };
  const folder = await readFolder(place, sources, job);
  const setup = await setUpFolder(folder, sources, job);
  const plan = planOf(setup, withImageDefaults(options, setup.players.length));
  // The setup's columns are not the networks' inputs, so the saved file must not list them.
  const content = await keyOf({ kind: 'images', setup, settings: folder.images });
  return {
    setup,
    plan,
    subject: { kind: 'acquire-images', settings: [content, plan] },
    async train(own) {
      // A setup's model stops at the checkpoints of the job that it was made for.
      const cases = await setUpFolder(folder, sources, own);
      return trainAcquirer(study, cases, plan, new FolderLoader(cases), own);
    },
  };
}
