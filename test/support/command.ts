import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { startLocker } from '../../src/locker/locker.ts';
import { ROOT } from './folders.ts';
import { runInProcess } from './in-process-command.ts';
import { clientOf, SHIPPED } from './locker.ts';

export const COMMAND = join(ROOT, 'dist/cli/garner.js');

/** Node would read these certificates at each start, and the command only reaches loopback here. */
const environment = (more) => ({ ...process.env, NODE_EXTRA_CA_CERTS: undefined, ...more });

/** Runs the built command to its end. One that was killed has a `signal`, and null for its `code`. */
export function runCommand(args, { env, onStart } = {}) {
  return new Promise((resolve) => {
    const child = execFile(
      process.execPath,
      [COMMAND, ...args],
      { env: environment(env), maxBuffer: 2 ** 27 },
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

/** A runner that takes the built command at each command's first use, and this process from then on. */
export function builtAtFirstUse() {
  const used = new Set();
  return (args) => {
    const name = `${args.slice(0, /^(instance|service|app|webhook)$/.test(args[0]) ? 2 : 1)}`;
    const runner = used.has(name) ? runInProcess : runCommand;
    used.add(name);
    return runner(args);
  };
}

const reachedAt = (url) => ({
  url,
  port: Number(new URL(url).port),
  as: (token) => clientOf(url, token),
});

/**
 * The command, on the locker in one folder or database. `serve` is always the built one. The others
 * go through `runner`, and so run in this process unless another is given.
 */
export function lockerCommands(data, database, runner = runInProcess) {
  const where = ['--data', data, ...(database ? ['--database', database] : [])];
  let started;
  // A command that waited for the lock of a locker in this process would keep it from ending its write.
  const whileIdle = (work) => (started ? started.engine.db.connection().execute(work) : work());
  const run = (...args) => whileIdle(() => runner([...args, ...where]));
  async function output(...args) {
    const { code, stdout, stderr } = await run(...args);
    expect(code, stderr).toBe(0);
    return stdout.trim();
  }

  /** It is killed when the test ends, if it has not stopped by then. */
  async function serveWith(env, port = 0, ...more) {
    const args = [COMMAND, 'serve', '--port', `${port}`, ...more, ...where];
    const child = spawn(process.execPath, args, { env: environment(env) });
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
    return { ...reachedAt(url), pid: child.pid, printed, stop };
  }

  /** The locker in this process, for a test that is not about `serve` itself. It ends with the test. */
  async function start(options, onFinished = onTestFinished) {
    const place = { data, database, shipped: SHIPPED, host: '127.0.0.1', port: 0 };
    const locker = await startLocker({ ...place, log: () => {}, ...options });
    started = locker;
    let closing;
    function stop() {
      if (started === locker) started = undefined;
      locker.app.server.closeAllConnections();
      closing ??= locker.close();
      return closing;
    }
    onFinished(stop);
    return { ...reachedAt(locker.url), engine: locker.engine, stop };
  }
  return {
    start,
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
