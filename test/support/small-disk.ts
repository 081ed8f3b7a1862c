import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { scratchFolder } from './folders.ts';

export function whyNoSmallDisk() {
  const folder = mkdtempSync(join(tmpdir(), 'garner-disk-'));
  const { status } = spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=1m', 'tmpfs', folder]);
  if (status === 0) execFileSync('umount', [folder]);
  rmSync(folder, { recursive: true });
  return status === 0 ? undefined : 'it mounts a small tmpfs, which takes root on Linux';
}

/** A folder on a disk of its own, which goes when the test ends. */
export function smallDisk(megabytes) {
  const folder = scratchFolder();
  execFileSync('mount', ['-t', 'tmpfs', '-o', `size=${megabytes}m`, 'tmpfs', folder]);
  onTestFinished(() => void execFileSync('umount', ['--lazy', folder]));
  const resize = (bytes) =>
    execFileSync('mount', ['-o', `remount,size=${bytes}`, folder], { stdio: 'pipe' });
  return {
    folder,
    grow: (to = megabytes) => void resize(to * 2 ** 20),
    /** Leaves so many bytes free. */
    fill(spare) {
      for (let tries = 100; ; tries--) {
        const { blocks, bfree, bsize } = statfsSync(folder);
        try {
          return void resize((blocks - bfree) * bsize + spare);
        } catch (error) {
          // More was written between the two calls.
          if (tries === 0) throw error;
        }
      }
    },
  };
}
