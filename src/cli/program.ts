import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import type { Analysis } from '../analyses/analysis';
import { mergeShards } from '../analyses/batch/merge';
import { ANALYSES, FAMILIES, sourcesOf } from '../analyses/catalog';
import { endingsOf, type OwnFormat } from '../analyses/output/save';
import { stopInterpreters } from '../models/python/interpreter';
import { InputError } from '../protocol/errors';
import { isMemoryRefused, LESS_MEMORY } from '../protocol/messages/faults';
import { listOf, quote } from '../protocol/words';
import { assembleStudy, fieldsFor, givenAsFlags, givenInCall } from './assemble-study';
import { optionFor } from './flags';
import { PYTHON_HELP } from './python';
import {
  type Caller,
  checkOutput,
  deliver,
  inputsOf,
  type Output,
  runAnalysis,
  type Streams,
  warningLine,
} from './run';
import { parseShard, SHARD_HELP } from './shard';
import { forTerminal } from './terminal';

const EXPLAINERS = 'Keep trained explainers here, and reuse them until the model or the data changes.';

const EXIT = { done: 0, findings: 1, badInput: 2, fault: 3 };

/** Runs the command line and returns its exit code. */
export async function runProgram(args: string[], streams: Streams): Promise<number> {
  try {
    return await execute(args, streams);
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
    return reportFailure(error, streams);
  }
}

/** Prints why a run failed, and returns its exit code. */
export function reportFailure(error: unknown, { stderr }: Streams): number {
  const fail = (code: number, text: string): number => {
    stderr.write(`${forTerminal(text)}\n`);
    return code;
  };
  if (error instanceof InputError) return fail(EXIT.badInput, `error: ${error.message}`);
  if (isMemoryRefused(error)) return fail(EXIT.fault, `error: Attrix ran out of memory. ${LESS_MEMORY}`);
  const details = error instanceof Error ? error.stack : String(error);
  return fail(EXIT.fault, `Attrix failed by a fault of its own.\n${details}`);
}

/** The same, but a failure is thrown. */
export async function execute(args: string[], streams: Streams, caller?: Caller): Promise<number> {
  try {
    let code = EXIT.done;
    await buildProgram(args, streams, () => (code = EXIT.findings), caller).parseAsync(args, {
      from: 'user',
    });
    return code;
  } finally {
    stopInterpreters();
  }
}

function buildProgram(args: string[], streams: Streams, fail: () => void, caller?: Caller): Command {
  const program = new Command('attrix')
    .description('Learn why a model predicts what it does.')
    .version(version)
    .exitOverride()
    .showHelpAfterError('Add --help to see the choices.')
    .configureOutput({
      writeOut: (text) => streams.stdout.write(text),
      writeErr: (text) => streams.stderr.write(text),
    })
    .on('command:*', ([name]: string[]) => {
      throw new InputError(
        `There is no command ${quote(name)}. Choose one of ${listOf([...Object.keys(ANALYSES), 'merge'])}.`,
      );
    });

  const family = (name: string): Command =>
    program.commands.find((command) => command.name() === name) ??
    program.command(name).description(FAMILIES[name]);
  for (const [name, analysis] of Object.entries(ANALYSES)) {
    const words = name.split(' ');
    const command = (words.length > 1 ? family(words[0]) : program)
      .command(words[words.length - 1])
      .description(analysis.description)
      .argument('[study]', 'A NAME.attrix.json file. Flags override what it holds.')
      .addHelpText('after', `\nExample:\n  attrix ${name} ${analysis.example}`);
    // Making every command's flags would slow each start.
    const isAsked = words.every((word) => args.includes(word));
    const fields = isAsked ? fieldsFor(analysis) : [];
    for (const field of fields) command.addOption(optionFor(field));
    if (mayTrain(analysis)) command.option('--explainers <FOLDER>', EXPLAINERS);
    if ('model' in sourcesOf(analysis).shape) command.option('--python <FILE>', PYTHON_HELP);
    if (analysis.takesBatch) command.option('--shard <I/N>', SHARD_HELP, parseShard);
    withOutput(command, analysis.ownFormat).action(async (studyFile: string | undefined, output: Output) => {
      const given = caller ? givenInCall(name, analysis, caller.fields) : givenAsFlags(command, fields);
      const study = await assembleStudy(analysis, studyFile, given, (sentence) =>
        streams.stderr.write(warningLine(sentence)),
      );
      if (!output.json) output.out ??= analysis.defaultOut?.(study);
      await checkOutput(output, analysis.ownFormat, inputsOf(analysis, study).concat(studyFile ?? []));
      if ((await runAnalysis(analysis, study, output, streams, caller)).hasFailed) fail();
    });
  }
  addMerge(program, streams);
  return program;
}

function withOutput(command: Command, own: OwnFormat | undefined): Command {
  return command
    .option('--json', 'Print one JSON object and nothing else.')
    .option('--out <FILE>', `Save the result as ${endingsOf(own).join(', ')}.`);
}

function addMerge(program: Command, streams: Streams): void {
  const { ownFormat } = ANALYSES.explain;
  const command = program
    .command('merge')
    .description('Join the shards of explain into the result of a single run.')
    .argument('<file...>', 'Every shard, in any order.')
    .addHelpText('after', '\nExample:\n  attrix merge 0.json 1.json --out values.parquet');
  withOutput(command, ownFormat).action(async (files: string[], output: Output) => {
    await checkOutput(output, ownFormat, files);
    await deliver(await mergeShards(files), ownFormat, output, streams);
  });
}

const mayTrain = ({ options: { shape } }: Analysis): boolean => 'epochs' in shape || 'trainOn' in shape;
