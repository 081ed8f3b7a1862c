import { createHash } from 'node:crypto';
import { expect } from 'vitest';
import { splitLines } from '../../src/core/model/log-lines.ts';
import { contentOf } from './activities.ts';

/** A harvested PDF has no name of its own here: its bill stands for it. */
const namesOf = (bodies) =>
  bodies
    .map((body) => body.vendorRef ?? body.name ?? JSON.stringify(body))
    .filter((name) => !name.endsWith('.pdf'));
const repeated = (values) => values.toSorted().filter((value, at, all) => value === all[at - 1]);
const byId = (a, b) => a.id.localeCompare(b.id);

async function inBrowser({ garner }) {
  const records = await garner.records();
  const linesHeld = async () =>
    (await garner.store('segments')).flatMap(({ text }) => splitLines(text));
  const before = await linesHeld();
  const checked = await garner.service.checkArchive();
  const lines = await linesHeld();
  // The documents of a sync that was cut short may be being read meanwhile.
  expect(checked, 'the browser’s chain').toEqual({
    entries: expect.toSatisfy((count) => count >= before.length && count <= lines.length),
    files: expect.any(Number),
    damagedFiles: [],
  });
  return {
    bodies: records
      .filter(({ type }) => type !== 'identity')
      .map(({ id, body }) => ({ ...body, id })),
    revisions: lines.map((line) => JSON.parse(line)).map(({ id, rev }) => `${id} ${rev}`),
  };
}

async function inLocker({ app }) {
  const revisions = [];
  for (let after = 0, last = 1; after < last; ) {
    const feed = await app.read(`/sync/changes?after=${after}`);
    revisions.push(...feed.entries.map(({ id, rev }) => `${id} ${rev}`));
    [after, last] = [feed.after, feed.head.seq];
  }
  const held = async (type) => (await app.pages(`/get${type}?limit=1000`)).flat();
  return { bodies: [...(await held('Bills')), ...(await held('Files'))], revisions };
}

/** Each side by itself: it has what it acknowledged, has nothing twice, and its chain verifies. */
export async function auditApart(world) {
  const [browser, locker] = await Promise.all([
    inBrowser(world),
    inLocker(world),
    world.commands.output('verify'),
  ]);
  for (const [side, { bodies, revisions }] of Object.entries({ browser, locker })) {
    const names = namesOf(bodies);
    const held = new Set(names);
    const lost = [...world.promised[side]].filter((name) => !held.has(name));
    const strange = names.filter((name) => !world.given.has(name));
    expect(
      { lost, strange, doubled: repeated(names), loggedTwice: repeated(revisions) },
      side,
    ).toEqual({
      lost: [],
      strange: [],
      doubled: [],
      loggedTwice: [],
    });
  }
  const harvested = namesOf(browser.bodies).filter((name) => name.startsWith('INV-'));
  expect(harvested.length, 'bills that a run counted').toBeGreaterThanOrEqual(
    world.promised.harvested,
  );
}

/** Once all work has been done again and synced: both have all of it, the same, with every file. */
export async function auditLevel(world) {
  const [browser, locker] = await Promise.all([inBrowser(world), inLocker(world)]);
  expect(namesOf(browser.bodies).sort()).toEqual([...world.given].sort());
  expect(locker.bodies.sort(byId)).toEqual(browser.bodies.sort(byId));
  const invoices = browser.bodies.filter(({ vendorRef }) => vendorRef?.startsWith('INV-'));
  const pdfs = browser.bodies.filter(({ name }) => name?.endsWith('.pdf'));
  expect([invoices.filter(({ invoice }) => invoice).length, pdfs.length]).toEqual([
    invoices.length,
    invoices.length,
  ]);
  for (const { name, sha256 } of browser.bodies.filter(({ name }) => name?.startsWith('file-')))
    expect(sha256).toBe(createHash('sha256').update(contentOf(name)).digest('hex'));
  for (const side of ['browser', 'locker']) world.promised[side] = new Set(world.given);
}
