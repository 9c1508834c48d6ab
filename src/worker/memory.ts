import type { Job } from '../analyses/job';
import { Loader } from '../analyses/setup/loader';
import { chooseOutput } from '../analyses/setup/quantity';
import { RowTable } from '../analyses/predict/row-table';
import type { Setup } from '../analyses/setup/setup';
import type { Study } from '../protocol/options/options';
import type { ExplainResult } from '../protocol/results/results';

/** What has been worked out for one setup. It goes when the setup does, as when a file changes. */
interface Derived {
  table?: { output: number; table: RowTable };
  manyRows?: { key: string; result: ExplainResult };
}

/** What the worker keeps warm between jobs. */
export class Memory {
  readonly loader = new Loader();
  private readonly derived = new WeakMap<Setup, Derived>();

  // Work that can be cancelled is kept once it is finished, never shared while it runs.

  async rowTable(study: Study, job: Job): Promise<RowTable> {
    const setup = await this.loader.setup(study);
    const output = chooseOutput(setup.model, study.options.class);
    const derived = this.of(setup);
    if (derived.table?.output !== output)
      derived.table = { output, table: await RowTable.build(setup, output, job) };
    return derived.table.table;
  }

  async manyRows(
    setup: Setup,
    keyParts: unknown,
    compute: () => Promise<ExplainResult>,
  ): Promise<ExplainResult> {
    const key = JSON.stringify(keyParts);
    const derived = this.of(setup);
    if (derived.manyRows?.key !== key) derived.manyRows = { key, result: await compute() };
    return derived.manyRows.result;
  }

  private of(setup: Setup): Derived {
    const derived = this.derived.get(setup) ?? {};
    this.derived.set(setup, derived);
    return derived;
  }
}
