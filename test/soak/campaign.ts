import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, expect, test } from 'vitest';
import { ACTIVITIES, syncNow } from './activities.ts';
import { auditApart, auditLevel } from './audit.ts';
import { chance, FAULTS } from './chance.ts';
import { FAULT_KINDS } from './faults.ts';
import { makeWorld } from './world.ts';

/** A world is checked whole after each fault, so it is kept small. */
const FAULTS_A_WORLD = 25;
/** A fault takes seconds. One that takes this long has hung. */
const HUNG_AFTER = 180_000;

/** The campaign kills browsers, so one that has died is no reason to try again. */
const PATIENT = { timeout: 900_000, retry: 0 };

/** Every kind of fault before any comes again, each going round the activities that it can meet. */
function planFor(engine, { below, shuffled }) {
  const kinds = Object.entries(FAULT_KINDS).filter(
    ([name, { can }]) => name.includes(process.env.GARNER_FAULT ?? '') && (can?.(engine) ?? true),
  );
  const turns = new Map(kinds.map(([name]) => [name, below(12)]));
  const plan = [];
  while (plan.length < FAULTS) {
    for (const [fault, { during }] of shuffled(kinds)) {
      turns.set(fault, turns.get(fault) + 1);
      plan.push({ fault, activity: during[turns.get(fault) % during.length] });
    }
  }
  return plan.slice(0, FAULTS);
}

/** The activity goes on, piece after piece, until the fault has struck. Says whether a piece fell short. */
async function survive(world, { fault, activity }, dice) {
  const { strike, lasts } = FAULT_KINDS[fault];
  let [piece, phase] = [undefined, 'calm'];
  const working = (async () => {
    const next = () => {
      piece = ACTIVITIES[activity](world);
      return piece();
    };
    while (phase !== 'struck') await next();
    // One more, which meets the fault from its start.
    if (lasts) await next();
    return false;
  })().catch((error) => {
    if (phase === 'calm') throw error;
    return true;
  });
  world.stage = 'striking';
  await Promise.race([sleep(dice.below(800)), working]);
  phase = 'striking';
  const mend = await strike(world, dice);
  phase = 'struck';
  world.stage = 'ending the work';
  const fellShort = await working;

  world.stage = 'mending';
  world.isApart = true;
  await mend?.();
  await auditApart(world);
  world.isApart = false;
  world.stage = 'doing the work again';
  await piece();
  await world.garner.documentsRead();
  world.stage = 'syncing';
  await syncNow(world);
  await auditLevel(world);
  return fellShort;
}

/** Fails with where the work stands, if it does not end. */
function unlessHung(world, work) {
  const { promise, reject } = Promise.withResolvers();
  const timer = setTimeout(() => {
    reject(new Error(`hung while ${world.stage}. The last run: ${JSON.stringify(world.lastRun)}`));
  }, HUNG_AFTER);
  return Promise.race([work, promise]).finally(() => clearTimeout(timer));
}

export function campaign(engine, makeDatabase) {
  const dice = chance(engine.length);
  const plan = planFor(engine, dice);
  const tally = {};
  afterAll(() => {
    console.log(`Faults survived on ${engine}, and how many of them cut the work short:`);
    console.table(tally);
  });

  for (let first = 0; first < plan.length; first += FAULTS_A_WORLD) {
    const steps = plan.slice(first, first + FAULTS_A_WORLD);
    test(
      `faults ${first + 1} to ${first + steps.length} lose nothing and double nothing`,
      PATIENT,
      async () => {
        const world = await makeWorld(await makeDatabase());
        await ACTIVITIES.sync(world)();
        for (const [index, step] of steps.entries()) {
          const fellShort = await unlessHung(world, survive(world, step, dice)).catch((error) => {
            error.message = `Fault ${first + index + 1}, ${step.fault} during ${step.activity}: ${error.message}`;
            throw error;
          });
          tally[step.fault] ??= { survived: 0, cutShort: 0 };
          tally[step.fault].survived++;
          tally[step.fault].cutShort += fellShort;
          expect(
            world.locker.printed.stderr.match(/(?:.*\n){0,12}.* 500 \d+ ms/),
            step.fault,
          ).toBeNull();
        }
        await auditApart(world);
      },
    );
  }
}
