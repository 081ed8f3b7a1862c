// The kernel's limits are for each process and each file. This adds them up over a sandbox.

import { lstat, opendir, readdir, readFile, stat, statfs } from 'node:fs/promises';
import { join } from 'node:path';
import { formatByteSize } from '../../core/model/sizes.ts';
import { MAX_FILES, MAX_PROCESSES, RunError } from '../policy/service-limits.ts';
import type { ContainerSpec } from './container.ts';

/** In milliseconds. */
const [PROCESS_CHECK_INTERVAL, DISK_CHECK_INTERVAL] = [200, 2000];
/** Bubblewrap's own, and the relay. */
const OWN_PROCESSES = 2;
const MEMORY = /^(?:RssAnon|RssShmem|VmSwap|VmPTE):\s*(\d+) kB/gm;

async function processesIn(root: string): Promise<string[]> {
  return (await readdir(`${root}/proc`))
    .filter((name) => /^\d+$/.test(name))
    .map((name) => `${root}/proc/${name}`);
}

/** One whose first thread has ended tells its memory only through the others. */
async function memoryOf(process: string): Promise<number> {
  for (const task of await readdir(`${process}/task`)) {
    const sizes = [...(await readFile(`${process}/task/${task}/status`, 'utf8')).matchAll(MEMORY)];
    if (sizes.length > 0) return sizes.reduce((sum, [, size]) => sum + Number(size) * 1024, 0);
  }
  return 0;
}

async function checkProcesses(
  root: string,
  { limits }: ContainerSpec,
): Promise<RunError | undefined> {
  const processes = await processesIn(root);
  if (processes.length > MAX_PROCESSES + OWN_PROCESSES)
    return new RunError('PROCESS_LIMIT', `It may have ${MAX_PROCESSES}.`);
  let memory = 0;
  for (const process of processes) memory += await memoryOf(process).catch(() => 0);
  const { files, ffree } = await statfs(`${root}/tmp`);
  if (files - ffree > MAX_FILES)
    return new RunError('DISK_LIMIT', `It may have ${MAX_FILES} files.`);
  return memory > limits.memory
    ? new RunError('MEMORY_LIMIT', `That is ${formatByteSize(limits.memory, 'en')}.`)
    : undefined;
}

/** The bytes of each thing beneath a folder. One that may not be read could hide anything. */
async function* sizesUnder(folder: string): AsyncGenerator<number> {
  for (const folders = [folder]; folders.length > 0; ) {
    const path = folders.pop() as string;
    try {
      for await (const { name } of await opendir(path)) {
        const found = await lstat(join(path, name)).catch((error) => {
          if (error.code !== 'ENOENT') throw error;
        });
        if (found?.isDirectory()) folders.push(join(path, name));
        yield (found?.blocks ?? 0) * 512;
      }
    } catch (error) {
      if (!/^(?:ENOENT|ENOTDIR)$/.test(`${(error as NodeJS.ErrnoException).code}`))
        yield Number.POSITIVE_INFINITY;
    }
  }
}

async function checkDisk(
  root: string,
  { state, limits }: ContainerSpec,
): Promise<RunError | undefined> {
  // A file that is deleted while open still takes its room.
  const deleted = new Map<number, number>();
  for (const process of await processesIn(root))
    for (const descriptor of await readdir(`${process}/fd`).catch(() => [])) {
      const file = await stat(`${process}/fd/${descriptor}`).catch(() => undefined);
      if (file?.isFile() && file.nlink === 0) deleted.set(file.ino, file.blocks * 512);
    }
  let [bytes, count] = [[...deleted.values()].reduce((sum, size) => sum + size, 0), 0];
  for await (const size of sizesUnder(state)) {
    bytes += size;
    if (++count > MAX_FILES) return new RunError('DISK_LIMIT', `It may have ${MAX_FILES} files.`);
  }
  return bytes > limits.disk
    ? new RunError('DISK_LIMIT', `It may have ${formatByteSize(limits.disk, 'en')}.`)
    : undefined;
}

/** `first` is the id of the sandbox's first process. Gives the function that ends the watch. */
export function startWatchdog(first: number, spec: ContainerSpec): () => void {
  const timers = new Map<unknown, NodeJS.Timeout>();
  let hasEnded = false;
  const repeat = (check: typeof checkDisk, pause: number, failures = 0): void => {
    const next = async (): Promise<void> => {
      const found = await check(`/proc/${first}/root`, spec).catch((error: Error) => error);
      if (hasEnded) return;
      if (found instanceof RunError) spec.onLimitExceeded(found);
      // A look also fails in the moment that the sandbox ends.
      else if (found && failures >= 10)
        spec.onLimitExceeded(new RunError('NO_SANDBOX', `It cannot be watched: ${found.message}`));
      else repeat(check, pause, found ? failures + 1 : 0);
    };
    timers.set(check, setTimeout(next, pause));
  };
  repeat(checkProcesses, PROCESS_CHECK_INTERVAL);
  repeat(checkDisk, DISK_CHECK_INTERVAL);
  return () => {
    hasEnded = true;
    for (const timer of timers.values()) clearTimeout(timer);
  };
}
