import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export const newFolder = () => mkdtempSync(join(tmpdir(), 'garner-test-'));

/** A browser's helpers write for a moment after it. Unlike `rmSync`, this lists the folder again. */
export const removeFolder = (folder) =>
  rm(folder, { recursive: true, force: true, maxRetries: 10 });

/** Gives a hook like `onTestFinished`, for what all the tests of a file or a suite share. */
export function suiteHook() {
  const steps = [];
  afterAll(async () => {
    for (const step of steps.toReversed()) await step();
  });
  return (step) => void steps.push(step);
}

/** A folder that goes when the test ends. A concurrent test gives its own hook. */
export function scratchFolder(onFinished = onTestFinished) {
  const folder = newFolder();
  onFinished(() => removeFolder(folder));
  return folder;
}
