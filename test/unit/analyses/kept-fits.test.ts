import { expect, test } from 'vitest';
import { explain, explainRows } from '../../../src/analyses/explain/explain';
import { openInquiry } from '../../../src/analyses/explain/inquiry';
import { UNWATCHED } from '../../../src/analyses/job';
import { Loader } from '../../../src/analyses/setup/loader';
import { against } from '../../../src/analyses/trust/trial';
import { range } from '../../../src/math/vectors';
import { Cancelled } from '../../../src/protocol/errors';
import { fixture } from '../../support/cli';

const network = fixture('mlp-binary');
const studyWith = (options) => ({
  model: network.file('model.onnx'),
  data: network.file('data.csv'),
  target: 'target',
  options: { rows: '0', ...options },
});

test.each([{ method: 'dlime' }, { method: 'alime' }, { game: 'conditional', sampler: 'gaussian' }])(
  'a job does not wait for the fit of one that is paused: %o',
  async (options) => {
    const [study, loader] = [studyWith({ ...options, budget: 1000 }), new Loader()];
    let cancel, paused;
    await new Promise<void>((hasPaused) => {
      const checkpoint = () => new Promise<void>((_, reject) => ((cancel = reject), hasPaused()));
      paused = explain(study, loader, { ...UNWATCHED, checkpoint });
    });
    const { result } = await explain(study, loader, UNWATCHED);
    expect(result).toEqual((await explain(study, new Loader(), UNWATCHED)).result);
    cancel(new Cancelled());
    await expect(paused).rejects.toThrow(Cancelled);
  },
);

test.each(['gp-shap', 'shapley-prior'])('%s tells apart two backgrounds of one size', async (method) => {
  const study = studyWith({ method, inducingPoints: 16, budget: 200, backgroundSize: 5 });
  const inquiry = await openInquiry(study, new Loader(), UNWATCHED);
  const baselineOf = async (picks) => {
    const other = await against({ inquiry, job: UNWATCHED, sent: 0 }, picks);
    return (await explainRows(other, [0], UNWATCHED)).rows[0].baseline;
  };
  const scores = await inquiry.question.scorer.score(inquiry.question.setup.data.rows(range(30)));
  const rising = range(30).sort((a, b) => scores[a] - scores[b]);
  const [low, high] = [await baselineOf(rising.slice(0, 5)), await baselineOf(rising.slice(-5))];
  expect(high - low).toBeGreaterThan((scores[rising[25]] - scores[rising[4]]) / 2);
});
