import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { folderCycles, importsOf, layerViolations } from '../../scripts/import-graph.js';

const importsIn = (files) => Object.entries(files).flatMap(([file, text]) => importsOf(file, text));

test.each([
  ['src/core/model/a.ts', "import { a } from '../../extension/archive/log.ts';"],
  ['src/core/model/a.ts', "import type { A } from '../../kit/index.ts';"],
  ['src/core/model/a.ts', "export * from '../../locker/locker.ts';"],
  ['src/core/model/a.ts', "export type { A } from '../../locker/locker.ts';"],
  ['src/core/model/a.ts', "type A = import('../../locker/locker.ts').A;"],
  ['src/core/model/a.ts', "await import('node:fs');"],
  ['src/locker/pages/a.tsx', "import css from '../../../ui/popup/popup.css?raw';"],
  ['src/locker/a.ts', "import { a } from '../extension/sync/a.ts';"],
  ['src/connectors/one/a.ts', "import { a } from '../two/a.ts';"],
  ['src/connectors/one/a.ts', "import { a } from '../../kit/pilot.ts';"],
  ['src/services/imap/a.ts', "import { a } from '../../locker/locker.ts';"],
  ['content-scripts/a.ts', "import { a } from '../src/extension/archive/log.ts';"],
  ['ui/views/list/a.tsx', "import browser from 'webextension-polyfill';"],
  ['ui/views/list/a.tsx', "import { a } from '../../shared/background.ts';"],
  ['ui/views/a.ts', "new Worker(new URL('../../src/extension/a.ts', import.meta.url));"],
  ['ui/options/a.tsx', "import { a } from '../../src/extension/archive/archive.ts';"],
  ['ui/options/a.tsx', "import type { A } from '../../src/extension/archive/database.ts';"],
  ['ui/options/a.tsx', "import { a } from '../../src/extension/sync/a.ts';"],
  ['ui/popup/a.tsx', "import { liveQuery } from 'dexie';"],
  ['src/elsewhere/a.ts', "import { a } from './b.ts';"],
])('%s may not say: %s', (file, text) => {
  expect(layerViolations(importsOf(file, text))).toEqual([expect.stringContaining(file)]);
});

test('imports that go down the layers pass', () => {
  const imports = importsIn({
    'src/connectors/one/a.ts': "import 'garner/kit'; import './page/b.ts';",
    'src/locker/a.ts': "import 'node:fs'; import '../core/model/a.ts';",
    'ui/options/a.tsx': "import '../views/a.tsx'; import '../../src/extension/api/a.ts';",
  });
  expect(imports).toHaveLength(6);
  expect([...layerViolations(imports), ...folderCycles(imports)]).toEqual([]);
});

test.each([
  ['src/a → src/b → src/a', { 'src/a/x/1.ts': '../../b/1.ts', 'src/b/y/2.ts': '../../a/2.ts' }],
  ['src/a/* → src/a/b → src/a/*', { 'src/a/1.ts': './b/1.ts', 'src/a/b/2.ts': '../2.ts' }],
  [
    'ui/a → ui/b → ui/c → ui/a',
    { 'ui/a/1.ts': '../b/2.ts', 'ui/b/1.ts': '../c/2.ts', 'ui/c/1.ts': '../a/2.ts' },
  ],
])('the cycle %s is found, though no file is in a cycle', (cycle, targets) => {
  const imports = Object.entries(targets).flatMap(([file, target]) =>
    importsOf(file, `import type { A } from '${target}';`),
  );
  expect(folderCycles(imports)).toEqual([expect.stringContaining(cycle)]);
});

test('the command fails, and names what is wrong', () => {
  const root = mkdtempSync(join(tmpdir(), 'garner-layers-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const folder of ['src/locker', 'ui', 'content-scripts'])
    mkdirSync(join(root, folder), { recursive: true });
  writeFileSync(join(root, 'src/locker/a.ts'), "import '../../ui/b.ts';");
  writeFileSync(join(root, 'ui/b.ts'), "import '../src/core/c.ts';");
  const script = fileURLToPath(new URL('../../scripts/lint-imports.js', import.meta.url));
  const { status, stderr } = spawnSync(process.execPath, [script], { cwd: root, encoding: 'utf8' });
  expect(status).toBe(1);
  expect(stderr).toContain('src/locker/a.ts imports ui/b.ts, which src/locker may not.');
  expect(stderr).toContain('Folders import each other: src → ui → src');
});
