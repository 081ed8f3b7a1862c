import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { memberIdsOf, roleOf } from '../../src/core/collections/entry-roles.ts';
import { unpackCollectionRecord } from '../../src/core/collections/packed-record.ts';
import { isErased } from '../../src/core/collections/records.ts';
import { readLine, splitLines } from '../../src/core/model/log-lines.ts';
import { readHead } from '../../src/extension/archive/database.ts';
import { checkArchive } from '../../src/extension/archive/integrity.ts';
import { backUp } from '../../src/locker/admin/backup.ts';
import { removeInstance } from '../../src/locker/admin/instances.ts';
import { restore } from '../../src/locker/admin/restore.ts';
import { PaymentLinker } from '../../src/locker/records/link-payments.ts';
import { withUsualLockers } from '../support/locker.ts';
import { arbitraryLife, live } from '../support/memory-archive.ts';
import { replicaOf } from '../support/replica.ts';
import { runsFor } from '../support/skipping.ts';

const who = fc.nat(2);
const fileName = fc.constantFrom('one', 'two', 'three');
const fate = fc.constantFrom(
  'arrives',
  'arrives',
  'is lost',
  'loses its reply',
  'is repeated',
  'is held up',
);

const arbitraryStory = fc.array(
  fc.oneof(
    {
      weight: 4,
      arbitrary: fc.record({ who, life: arbitraryLife.map((steps) => steps.slice(0, 5)) }),
    },
    {
      weight: 2,
      arbitrary: fc.record({ who, file: fileName, content: fc.constantFrom('a', 'b', 'c', null) }),
    },
    { weight: 6, arbitrary: fc.record({ who, fates: fc.array(fate, { maxLength: 4 }) }) },
    { weight: 2, arbitrary: fc.record({ release: fc.nat() }) },
    { weight: 1, arbitrary: fc.constantFrom({ backUp: true }, { restore: true }) },
  ),
  { minLength: 10, maxLength: 30, size: 'max' },
);

/** What a person sees of each record, and all that its sources and they themselves have said of it. */
function standing(records) {
  const revisions = (tree) => tree && [tree.rev, tree.history.map(({ rev }) => rev).sort()];
  return records
    .filter(({ members }) => members.length > 0)
    .map(({ id, deleted, body, members }) => ({
      id,
      deleted,
      body,
      members: members.map((member) =>
        isErased(member) ? member.id : [member.id, revisions(member), revisions(member.edits)],
      ),
    }))
    .sort((a, b) => a.id.localeCompare(b.id));
}

function saidIn(log) {
  return splitLines(log)
    .map(readLine)
    .filter((line) => roleOf(line) !== 'collection');
}

withUsualLockers((locker) => {
  test('three replicas converge through dropped, repeated and reordered batches, and then stop writing', async () => {
    const met = new Set();
    const linker = new PaymentLinker(locker.engine);
    const property = fc.asyncProperty(arbitraryStory, async (story) => {
      const person = await locker.person();
      const replicas = [await replicaOf(person), await replicaOf(person), await replicaOf(person)];
      const [heldUp, backup] = [[], join(locker.data, `${person.host}.zip`)];
      const release = async (index) => {
        const [send] = heldUp.splice(index % heldUp.length, 1);
        const reply = await send?.();
        await reply?.text();
        met.add(`late ${reply?.status}`);
      };
      const through = (fates) => async (send, name) => {
        const next = fates.shift() ?? 'arrives';
        met.add(`${name.slice(0, 10)} ${next}`);
        if (next === 'is held up') heldUp.push(send);
        if (next === 'loses its reply' || next === 'is repeated') await (await send()).text();
        if (next === 'arrives' || next === 'is repeated') return send();
        throw new TypeError('Failed to fetch');
      };

      let hasBackup = false;
      for (const step of story) {
        const replica = replicas[step.who];
        if (step.life) await live(step.life, replica);
        else if (step.content) await replica.saveFile(step.file, step.content);
        else if (step.file) await live([{ names: [step.file], do: 'erase' }], replica);
        else if (step.fates) {
          replica.network = through([...step.fates]);
          const { trouble, refilledAt } = await replica.sync();
          expect(trouble?.notice.code ?? 'locker_unreachable').toBe('locker_unreachable');
          if (refilledAt) met.add('refilled');
        } else if (step.backUp) {
          hasBackup = await backUp(
            locker.engine,
            await person.tenant(),
            await person.row(),
            backup,
          );
        } else if (step.restore && hasBackup) {
          await removeInstance(locker.engine, await person.row());
          await restore(locker.engine, backup);
        } else await release(step.release ?? 0);
      }
      const everSaid = saidIn(
        (await Promise.all(replicas.map(({ logText }) => logText()))).join(''),
      );

      async function round() {
        for (const replica of replicas) {
          replica.network = through([]);
          expect(await replica.sync()).toMatchObject({ trouble: undefined, skipped: {} });
          await replica.link();
        }
        await linker.link(await person.row());
        const heads = await Promise.all(replicas.map(({ db }) => readHead(db)));
        return [(await person.row()).head_seq, ...heads.map(({ seq }) => seq)];
      }
      await round();
      while (heldUp.length > 0) await release(heldUp.length - 1);
      const heads = await round();

      const rows = await locker.engine.db
        .selectFrom('records')
        .selectAll()
        .where('instance', '=', (await person.row()).id)
        .execute();
      const records = rows.map(unpackCollectionRecord);
      const erased = new Set(
        records.flatMap(({ members }) => members.filter(isErased).map(({ id }) => id)),
      );
      const held = saidIn(await person.logText());
      const isLost = (line) =>
        !erased.has(memberIdsOf(line)[0]) &&
        !held.some(({ id, rev }) => id === line.id && rev === line.rev);
      expect(everSaid.filter(isLost)).toEqual([]);
      expect(
        held.filter((line) => erased.has(line.id) && Object.keys(line.body).length > 0),
      ).toEqual([]);
      expect(await person.faults()).toEqual([]);
      for (const replica of replicas) {
        expect(standing((await replica.state()).records)).toEqual(standing(records));
        expect(await replica.files()).toEqual(await replicas[0].files());
        expect(await checkArchive(replica.db)).toEqual({
          entries: expect.any(Number),
          files: expect.any(Number),
          damagedFiles: [],
        });
        replica.requests.length = 0;
      }

      expect(await round()).toEqual(heads);
      expect(replicas.flatMap(({ requests }) => requests)).toEqual(
        Array(3).fill('GET /sync/changes'),
      );
    });
    await fc.assert(property, { numRuns: runsFor(30) });

    for (const next of ['is lost', 'loses its reply', 'is repeated', 'is held up']) {
      expect([...met]).toEqual(
        expect.arrayContaining([`POST /sync ${next}`, `GET /sync/ ${next}`, 'late 200']),
      );
    }
  });
});
