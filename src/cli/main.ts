import { type Call, CALLED } from '../protocol/call';
import { answerCall } from './answer-call';
import { runProgram } from './program';

// A reader such as `head` may stop listening early, which is no fault.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

const args = process.argv.slice(2);
if (args[0] === CALLED && process.send) process.once('message', (call: Call) => void answerCall(call));
else void runProgram(args, process).then((code) => (process.exitCode = code));
