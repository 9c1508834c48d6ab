import { explainReport } from '../analyses/explain/explain-report';
import { checkDestination, saveReport } from '../analyses/output/save';
import { reportPage } from '../analyses/share/page';
import { gatherReport } from '../analyses/share/sections';
import { writeCleanedCopy } from '../analyses/value/rows/cleaned-copy';
import { ANALYSES } from '../analyses/catalog';
import { writeAtomically } from '../data/files';
import { csvLines } from '../data/csv/write-csv';
import { filesOf } from '../protocol/study/sources';
import { AT_ONCE, BATCH, type Handlers, SOON } from './handler';
import { explainMany } from './many-rows';

type Writing =
  'exportExplainer' | 'writeCleanedCopy' | 'saveManyRows' | 'saveChart' | 'saveReport' | 'saveText';

/** The requests that write a file. */
export const WRITERS: Handlers<Writing> = {
  exportExplainer: {
    priority: BATCH,
    async handle({ study, name, file }, context) {
      await checkDestination(file, filesOf(study));
      const report = await ANALYSES[`train ${name}`].run(study, context.memory.loader, context);
      await saveReport(report, file, '.onnx');
    },
  },

  writeCleanedCopy: {
    priority: SOON,
    handle: (order, context) => writeCleanedCopy(order, context.memory.loader, context),
  },
  saveManyRows: {
    priority: SOON,
    async handle({ file, ...params }, context) {
      await checkDestination(file, filesOf(params.study));
      const { setup, result } = await explainMany(params, context);
      const rows = result.rows.toSorted((a, b) => a.row - b.row);
      await saveReport(explainReport({ ...result, rows }, setup), file);
    },
  },

  saveChart: {
    priority: AT_ONCE,
    async handle({ study, file, content }) {
      await checkDestination(file, filesOf(study));
      if ('text' in content) return writeAtomically(file, content.text);
      const isImage = content.format === 'png';
      return writeAtomically(
        file,
        isImage ? Buffer.from(content.base64, 'base64') : csvLines(content.header, content.rows),
      );
    },
  },

  saveReport: {
    priority: BATCH,
    async handle({ file, ...wanted }, context) {
      await checkDestination(file, filesOf(wanted.study));
      await writeAtomically(file, reportPage(await gatherReport(wanted, context.memory.loader, context)));
    },
  },

  saveText: {
    priority: AT_ONCE,
    handle: ({ file, text, replaces }) => writeAtomically(file, text, { replaces }),
  },
};
