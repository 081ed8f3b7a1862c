import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export const newFolder = () => mkdtempSync(join(tmpdir(), 'garner-test-'));

/** A browser's helpers write for a moment after it. Unlike `rmSync`, this lists the folder again. */
export const removeFolder = (folder) =>
  rm(folder, { recursive: true, force: true, maxRetries: 10 });

/** A folder that goes when the test ends. A concurrent test gives its own hook. */
export function scratchFolder(onFinished = onTestFinished) {
  const folder = newFolder();
  onFinished(() => removeFolder(folder));
  return folder;
}
