import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { ROOT } from './folders.ts';
import { runInProcess } from './in-process-command.ts';
import { clientOf } from './locker.ts';

export const COMMAND = join(ROOT, 'dist/cli/garner.js');

/** Runs the built command to its end. One that was killed has a `signal`, and null for its `code`. */
export function runCommand(args, { env, onStart } = {}) {
  return new Promise((resolve) => {
    const child = execFile(
      process.execPath,
      [COMMAND, ...args],
      { env: { ...process.env, ...env }, maxBuffer: 2 ** 27 },
      (error, stdout, stderr) =>
        resolve({
          code: error ? error.code : 0,
          signal: error?.signal ?? undefined,
          stdout,
          stderr,
        }),
    );
    onStart?.(child);
  });
}

/**
 * The command, on the locker in one folder or database. `serve` is always the built one. The others
 * run in this process, unless `runner` is `runCommand`.
 */
export function lockerCommands(data, database, runner = runInProcess) {
  const where = ['--data', data, ...(database ? ['--database', database] : [])];
  const run = (...args) => runner([...args, ...where]);
  async function output(...args) {
    const { code, stdout, stderr } = await run(...args);
    expect(code, stderr).toBe(0);
    return stdout.trim();
  }

  /** It is killed when the test ends, if it has not stopped by then. */
  async function serveWith(env, port = 0, ...more) {
    const args = [COMMAND, 'serve', '--port', `${port}`, ...more, ...where];
    const child = spawn(process.execPath, args, { env: { ...process.env, ...env } });
    const printed = { stdout: '', stderr: '' };
    const exited = once(child, 'exit');
    const stop = async (signal = 'SIGTERM') => {
      child.kill(signal);
      return (await exited)[0];
    };
    onTestFinished(() => stop('SIGKILL'));
    const url = await new Promise((resolve, reject) => {
      for (const stream of ['stdout', 'stderr']) {
        child[stream].on('data', (text) => {
          printed[stream] += text;
          const [, found] = /The locker is at (\S+)\n/.exec(printed.stdout) ?? [];
          if (found) resolve(found);
        });
      }
      void exited.then(() => reject(new Error(printed.stderr)));
    });
    return {
      url,
      port: Number(new URL(url).port),
      pid: child.pid,
      printed,
      stop,
      as: (token) => clientOf(url, token),
    };
  }
  return {
    data,
    database,
    where,
    run,
    output,
    serveWith,
    serve: (...args) => serveWith({}, ...args),
    token: (scope = '*', ...more) => output('token', '--scope', scope, ...more),
  };
}
