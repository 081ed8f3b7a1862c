// What an installed Garner must do, however it was installed.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect, onTestFinished } from 'vitest';
import { chromiumFlags } from './chromium-flags.ts';
import { scratchFolder } from './folders.ts';
import { runIn } from './packages.ts';

/** The demo shop and its locker are on loopback, and no name leads anywhere else. */
const ONLY_LOOPBACK = ['--host-resolver-rules=MAP * 127.0.0.1', '--no-proxy-server'];

export async function expectDemo(garner) {
  const printed = await runIn(scratchFolder(), [
    garner,
    '--once',
    '--',
    ...ONLY_LOOPBACK,
    ...chromiumFlags({ isolation: true, toolbar: true }),
  ]);
  expect(printed).toMatch(/^2025-01-03 +INV-1001 +69.50 EUR +2025-01-03_Demo shop_INV-1001.pdf$/m);
  expect(printed).toContain('ok: 12 new bills, 12 PDFs');
  expect(printed).toContain('locker: 12 bills, 12 files');
}

export async function expectLocker(garner) {
  const cwd = scratchFolder();
  const child = spawn(garner, ['serve', '--data', 'locker', '--port', '0'], {
    cwd,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  onTestFinished(() => child.kill('SIGKILL'));
  let url;
  for await (const line of createInterface(child.stdout)) {
    url = /^The locker is at (\S+)/.exec(line)?.[1];
    if (url) break;
  }
  expect(url, 'the locker’s address').toBeDefined();
  const token = await runIn(cwd, [garner, 'token', '--data', 'locker', '--scope', '*']);
  const reply = await fetch(`${url}/getBills?terms=[COUNT()]`, {
    headers: { authorization: `Bearer ${token.trim()}` },
  });
  expect(await reply.json()).toMatchObject({ count: 0 });
  child.kill();
  expect((await exited)[0]).toBe(0);
}

/** The folder is a scaffolded connector with its packages. */
export async function expectConnectorTested(folder) {
  expect(await runIn(folder, ['npm', 'test'])).toMatch(/Tests +3 passed/);
  const script = "import('garner/kit').then((kit) => console.log(kit.parseDate('3 mars 2025')))";
  expect(await runIn(folder, [process.execPath, '--eval', script])).toBe('2025-03-03\n');

  // Types that had been lost on the way would let all of these through.
  const pilot = join(folder, 'src/pilot.ts');
  const right = readFileSync(pilot, 'utf8');
  const wrong = [
    "export const a = (pilot: SitePilot) => pilot.fetchPage('/', 'readBill');",
    "export const b = (pilot: SitePilot) => pilot.saveRecords('link', [{ key: '', body: { url: 1 } }]);",
  ];
  writeFileSync(pilot, [...wrong, right].join('\n'));
  const tsc = [join(folder, 'node_modules/typescript/bin/tsc'), '--skipLibCheck', 'false'];
  const said = await runIn(folder, [process.execPath, ...tsc]).catch(({ message }) => message);
  writeFileSync(pilot, right);
  const ours = [...said.matchAll(/^(src\/\S+|\S*dist\/kit\/\S+)\((\d+),/gm)];
  expect(ours.map(([, file, line]) => `${file}:${line}`)).toEqual([
    'src/pilot.ts:1',
    'src/pilot.ts:2',
  ]);
}
