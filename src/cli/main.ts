import { writeFault } from '../data/files';
import { reportStallsTo } from '../models/stalls';
import { type Call, CALLED } from '../protocol/messages/call';
import { needsRestart, restart } from './address-limit';
import { answerCall } from './answer-call';
import { reportFailure, runProgram } from './program';
import { forTerminal } from './terminal';

// A reader such as `head` may stop listening early, which is no fault.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') process.exit(reportFailure(writeFault(error, 'standard output'), process));
});
reportStallsTo({
  descriptor: 2,
  lineOf: (sentence) => `\nwarning: ${forTerminal(sentence)} Ctrl+C ends the run.\n`,
});

const args = process.argv.slice(2);
if (args[0] === CALLED && process.send) process.once('message', (call: Call) => void answerCall(call));
else if (needsRestart()) restart();
else void runProgram(args, process).then((code) => (process.exitCode = code));
