import { clusterPlayers } from '../games/players/clusters';
import type { GroupsResult } from '../protocol/results/causal';
import { DEFAULTS, DRAWN_DEFAULTS, type Study } from '../protocol/options/options';
import { RESULT_VERSION } from '../protocol/results/results';
import { countOf } from '../protocol/words';
import { poseQuestion } from './explain/question';
import { domainOf } from './explain/rules/rules';
import type { Job } from './job';
import type { Loader } from './setup/loader';
import { alignColumns, type Report } from './output/report';

/** Features that depend on each other so much that they are best read as one, by Kendall clustering. */
export async function suggestGroups(study: Study, loader: Loader, job: Job): Promise<GroupsResult> {
  const {
    height,
    clusterCost: alpha,
    seed = DEFAULTS.seed,
    backgroundSize = DRAWN_DEFAULTS.backgroundSize,
  } = study.options;
  const setup = await loader.setupFor(study, await loader.graph(study));
  const domain = domainOf(
    await poseQuestion(setup, { class: undefined, scale: undefined, seed, backgroundSize }),
  );
  const { groups, merges } = await clusterPlayers(domain, { height, alpha, checkpoint: job.checkpoint });
  const names = (players: number[]): string[] => players.map((player) => setup.players[player].name);
  return {
    schemaVersion: RESULT_VERSION,
    analysis: 'groups',
    warnings: setup.warnings,
    groups: groups
      .map((group) => ({ features: group.names, height: group.height }))
      .sort((a, b) => a.height - b.height),
    merges: merges.map((merge) => ({
      first: names(merge.first),
      second: names(merge.second),
      height: merge.height,
    })),
    rowsUsed: domain.rows.count,
  };
}

export function groupsReport(result: GroupsResult): Report {
  const { groups, rowsUsed } = result;
  const rows = groups.map(({ features, height }) => [features.join(', '), (1 - height).toFixed(2)]);
  return {
    result,
    table: () => ({
      header: ['group', 'feature', 'height'],
      rows: groups.flatMap(({ features, height }, group) =>
        features.map((feature) => [group, feature, height]),
      ),
    }),
    text: () =>
      [
        `${countOf(rowsUsed, 'row')} suggest ${countOf(groups.length, 'group')} of dependent features.`,
        ...(groups.length > 0
          ? alignColumns([['features', "weakest link (Kendall's tau)"], ...rows], 'lr')
          : []),
        'To play some as one feature, give --group NAME=A,B to "explain".',
      ].join('\n'),
  };
}
