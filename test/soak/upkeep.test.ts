// The commands that move a locker's data as a whole, killed at random moments.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lockerCommands, runCommand } from '../support/command.ts';
import { scratchFolder } from '../support/folders.ts';
import { bill, onUsualEngines } from '../support/locker.ts';
import { chance, FAULTS } from './chance.ts';

const ROUNDS = Math.ceil(FAULTS / 20);
const { below } = chance(0);

async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** A locker on SQLite with some thousand records, and its backup. */
async function household() {
  const garner = lockerCommands(scratchFolder());
  const locker = await garner.start();
  const app = locker.as(await garner.token());
  for (let batch = 0; batch < 8; batch++) {
    await app.emit(
      'bill/shop',
      Array.from({ length: 250 }, (_, at) => bill(`${batch}-${at}`)),
    );
    await app.emitFile('file/shop', `${batch}`, `${batch} `.repeat(200_000));
  }
  await locker.stop();
  const backup = join(scratchFolder(), 'backup.zip');
  await garner.output('backup', backup);
  return { backup, contents: await contentsOf(garner) };
}

async function contentsOf(garner) {
  const folder = scratchFolder();
  await Promise.all([garner.output('export', folder), garner.output('verify')]);
  return ['log', 'bill', 'file']
    .map((name) => readFileSync(join(folder, `${name}.jsonl`), 'utf8'))
    .join('');
}

/** Kills a command at a moment after its start-up and before its usual end. Says whether it was still at work. */
async function killed(garner, usually, ...args) {
  const startUp = Math.min(await timed(() => runCommand(['--version'])), usually / 2);
  const moment = startUp + below(Math.ceil(usually - startUp));
  const { signal } = await runCommand([...args, ...garner.where], {
    onStart: (child) => setTimeout(() => child.kill('SIGKILL'), moment),
  });
  return signal === 'SIGKILL';
}

onUsualEngines((makeDatabase, engine) => {
  test('a move, a rebuild and a backup that are killed lose nothing, and can be run again', {
    timeout: 900_000,
  }, async () => {
    const { backup, contents } = await household();
    const newLocker = async () => lockerCommands(scratchFolder(), await makeDatabase());
    const copy = join(scratchFolder(), 'copy.zip');
    let garner = await newLocker();
    const built = lockerCommands(garner.data, garner.database, runCommand).output;
    const usually = {
      restore: await timed(() => built('restore', backup)),
      rebuild: await timed(() => built('rebuild')),
      backup: await timed(() => built('backup', copy)),
    };
    const struck = { restore: 0, rebuild: 0, backup: 0 };
    for (let round = 0; round < ROUNDS; round++) {
      struck.backup += await killed(garner, usually.backup, 'backup', copy);

      garner = await newLocker();
      struck.restore += await killed(garner, usually.restore, 'restore', copy);
      const again = await garner.run('restore', copy);
      if (again.code !== 0) expect(again.stderr).toContain('already holds records');

      struck.rebuild += await killed(garner, usually.rebuild, 'rebuild');
      expect((await contentsOf(garner)) === contents, `round ${round + 1}`).toBe(true);
    }
    console.log(`Commands killed at work on ${engine}, and survived:`, struck);
  });
});
