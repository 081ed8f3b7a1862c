import { execFile } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { BUILD_INPUTS } from '../../scripts/setup.js';
import { ROOT } from './folders.ts';

/** A copy of the project to change, as a connector's author would change their checkout. */
export function copyProject() {
  const folder = mkdtempSync(join(tmpdir(), 'garner-copy-'));
  for (const source of BUILD_INPUTS)
    cpSync(join(ROOT, source), join(folder, source), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');
  const tool = (script, ...args) =>
    promisify(execFile)(process.execPath, [join(ROOT, 'node_modules', script), ...args], {
      cwd: folder,
      env: { ...process.env, NODE_ENV: 'production' },
    });
  return {
    path: (...parts) => join(folder, ...parts),
    /** Checks one file, and all that it imports. */
    typeErrors(file) {
      const settings = { extends: './tsconfig.json', include: [file] };
      writeFileSync(join(folder, 'tsconfig.one.json'), JSON.stringify(settings));
      return tool('typescript/bin/tsc', '--project', 'tsconfig.one.json', '--pretty', 'false').then(
        () => '',
        ({ stdout }) => stdout,
      );
    },
    async build() {
      await tool('vite/bin/vite.js', 'build', '--mode', 'chrome');
      return join(folder, 'dist/chrome');
    },
    remove: () => rmSync(folder, { recursive: true, force: true }),
  };
}
