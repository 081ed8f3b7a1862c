import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { build } from 'vite';
import { launch } from '../support/extension.ts';
import { ROOT } from '../support/folders.ts';

export const ROUNDS = Number(process.env.GARNER_ROUNDS ?? 5);

const [{ output }] = await build({
  configFile: false,
  logLevel: 'error',
  build: {
    write: false,
    lib: { entry: join(ROOT, 'test/bench/library.ts'), formats: ['iife'], name: 'unused' },
  },
});
const read = (path) => readFileSync(join(ROOT, path), 'utf8');
export const SCRIPTS = [
  read('node_modules/pouchdb/dist/pouchdb.min.js'),
  read('node_modules/pouchdb/dist/pouchdb.find.min.js'),
  output[0].code,
  read('test/bench/in-page.js'),
];

const LOOPBACK = {
  flags: ['--host-resolver-rules=MAP * 127.0.0.1', '--no-proxy-server', '--disable-gpu'],
};

/** Runs one case in a new profile, with no page of the archive open. */
export async function inFreshBrowser(work) {
  const garner = await launch(LOOPBACK, {
    isolation: true,
    flags: ['--enable-precise-memory-info'],
  });
  try {
    for (const script of SCRIPTS) await garner.own.evaluate(`${script}\n;0`);
    // A browser that has just started is busy with itself.
    await sleep(2000);
    return await work(garner.own, garner);
  } finally {
    await garner.close();
  }
}

/** Eighteen days each, which is about 50 of 10,000 bills. */
export const RANGES = Array.from({ length: 41 }, (_, number) =>
  [0, 17].map((days) =>
    new Date(Date.UTC(2015, 0, 1 + number * 80 + days)).toISOString().slice(0, 10),
  ),
);
