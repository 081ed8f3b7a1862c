import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { ReadAsset } from '../model/assets.ts';

export function assetsIn(folder: string): ReadAsset {
  return async (path) => new Uint8Array(await readFile(join(folder, path)));
}
