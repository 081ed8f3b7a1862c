import { format } from 'node:util';
import { Command, CommanderError } from 'commander';
import { vi } from 'vitest';
import { addLockerCommands } from '../../src/cli/locker-program.ts';
import { explainFailure } from '../../src/cli/output.ts';

let previous = Promise.resolve();

/**
 * Runs one of the locker's commands in this process, in a tenth of the time that one of its own
 * takes to start. They go one at a time, since they share the console.
 */
export function runInProcess(args) {
  previous = previous.then(() => captured(args));
  return previous;
}

async function captured(args) {
  const result = { code: 1, signal: undefined, stdout: '', stderr: '' };
  const writeTo = (stream) => (text) => {
    result[stream] += text;
  };
  const spies = Object.entries({ log: 'stdout', error: 'stderr' }).map(([method, stream]) =>
    vi
      .spyOn(console, method)
      .mockImplementation((...parts) => writeTo(stream)(`${format(...parts)}\n`)),
  );
  const program = new Command().exitOverride().configureOutput({ writeErr: writeTo('stderr') });
  addLockerCommands(program);
  try {
    await program.parseAsync(args, { from: 'user' });
    result.code = process.exitCode;
  } catch (error) {
    if (!(error instanceof CommanderError)) console.error(explainFailure(error));
  } finally {
    process.exitCode = undefined;
    for (const spy of spies) spy.mockRestore();
  }
  return result;
}
