import path from 'node:path';
import * as vscode from 'vscode';
import { Cancelled, InputError, messageOf } from '../../protocol/errors';
import { isPythonModel } from '../../protocol/study/model-files';
import type { Study } from '../../protocol/options/options';
import type { ParamsOf, RequestName, ResultOf } from '../../protocol/messages/requests';
import { validate } from '../../protocol/study/validate';
import { listOf, quote } from '../../protocol/words';
import { escape } from '../beside/markdown';
import { forAudit } from '../studies/session';
import { findTraining } from '../start/study';
import type { Studies } from '../studies/studies';
import { auditAnswer, compactJson, overallAnswer, rowsAnswer } from './answers';
import { type Input, INPUTS, type ToolName } from './input';
import { mayRead } from './reach';
import { reachOf, studyFor } from './subject';

type Ask = <Name extends RequestName>(name: Name, params: ParamsOf<Name>) => Promise<ResultOf<Name>>;

/** Messages are worded for people, who have flags and a Setup tab. */
const ABOUT_FLAGS =
  ' A flag is the field of that name here, or else a key of a study file passed as "study".';

/** Lets the editor's assistant audit and explain. The tools only read, and open no view. */
export function assistantTools(studies: Studies): Record<ToolName, vscode.LanguageModelTool<unknown>> {
  return {
    attrix_audit: tool('attrix_audit', 'Auditing', studies, async (study, _, ask) => {
      const reach = reachOf(studies);
      const train = study.train ?? (await findTraining(studies, study, (file) => mayRead(file, reach)));
      return auditAnswer(await ask('audit', { study: forAudit({ ...study, train }) }));
    }),
    attrix_explain: tool('attrix_explain', 'Explaining', studies, async (subject, input, ask) => {
      const study = {
        ...subject,
        options: { ...subject.options, class: input.class ?? subject.options.class },
      };
      if (!input.rows) return overallAnswer(await ask('manyRows', { study, all: false }), study.target);
      const views = [];
      for (const row of new Set(input.rows)) views.push(await ask('row', { study, row }));
      return rowsAnswer(views, study.target);
    }),
  };
}

function tool<Name extends ToolName>(
  name: Name,
  doing: string,
  studies: Studies,
  answer: (study: Study, input: Input<Name>, ask: Ask) => Promise<object>,
): vscode.LanguageModelTool<unknown> {
  const read = (input: unknown): Input<Name> =>
    validate(INPUTS[name], input, ([key]) => (key ? `The field ${quote(key)}` : 'The input:')) as Input<Name>;

  return {
    async prepareInvocation({ input }) {
      try {
        return announce(doing, await studyFor(read(input), studies));
      } catch {
        // The invocation meets the same fault, and reports it to the assistant.
        return undefined;
      }
    },
    async invoke({ input }, token) {
      try {
        const [checked, ask] = [read(input), asker(studies, token)];
        const study = await withTarget(await studyFor(checked, studies), ask);
        const text = compactJson(await answer(study, checked, ask));
        return new vscode.LanguageModelToolResult([new vscode.LanguageModelTextPart(text)]);
      } catch (error) {
        if (error instanceof Cancelled) throw new vscode.CancellationError();
        const message = messageOf(error);
        throw new Error(message + (/ --[a-z]/.test(message) ? ABOUT_FLAGS : ''), { cause: error });
      }
    },
  };
}

function announce(doing: string, { model = '', data }: Study): vscode.PreparedToolInvocation {
  const [name, table] = [model, data].map((file) => escape(path.basename(file)));
  const message = new vscode.MarkdownString(`Opening ${name} runs its code in Python.`);
  return {
    invocationMessage: new vscode.MarkdownString(`${doing} ${name} on ${table}`),
    confirmationMessages: isPythonModel(model) ? { title: "Run the model's code?", message } : undefined,
  };
}

function asker({ worker }: Studies, token: vscode.CancellationToken): Ask {
  return async (name, params) => {
    if (token.isCancellationRequested) throw new Cancelled();
    const request = worker.request(name, params);
    const listening = token.onCancellationRequested(() => request.cancel(true));
    return request.result.finally(() => void listening.dispose());
  };
}

async function withTarget(study: Study, ask: Ask): Promise<Study> {
  if (study.target !== undefined) return study;
  const { target, isNeeded, candidates } = await ask('suggestTarget', { study });
  if (target !== undefined || !isNeeded) return { ...study, target };
  throw new InputError(
    `It is unclear which column the model predicts. Call again with "target", one of ${listOf(candidates)}.`,
  );
}
