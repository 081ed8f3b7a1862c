import { expect, test, vi } from 'vitest';
import { readLine, splitLines } from '../../src/core/model/log-lines.ts';
import { NOTE_LIMITS } from '../../src/kit/notes.ts';
import { memoryAccount } from '../support/memory-account.ts';
import { memoryArchive } from '../support/memory-archive.ts';

const aboutBill = (key) => ({ about: { type: 'bill', key } });
const namesIn = async (account) => [...(await account.notes().all()).keys()];
const failure = (code) => ({ notice: { code } });

test('a later run reads what was set and not deleted, and another account does not', async () => {
  const ann = await memoryAccount();
  const notes = ann.notes();
  await Promise.all(['a 1', 'a 2', 'b 1'].map((name) => notes.set(name, { list: [name, null] })));
  await Promise.all([notes.delete('a 2'), notes.set('b 1', 0)]);
  expect([...(await ann.notes().all('a '))]).toEqual([['a 1', { list: ['a 1', null] }]]);
  expect(await ann.notes().get('b 1')).toBe(0);
  expect(await namesIn(await memoryAccount(ann, 'bob'))).toEqual([]);
});

test('a note that has not changed is not written, and one whose write failed is', async () => {
  const account = await memoryAccount();
  const notes = account.notes();
  const commit = vi.spyOn(account.archive, 'commit').mockRejectedValueOnce(new Error('full'));
  await expect(notes.set('a', 1)).rejects.toThrow('full');
  await notes.set('a', 1);
  await account.notes().set('a', 1);
  expect(commit).toHaveBeenCalledTimes(2);
  expect(await namesIn(account)).toEqual(['a']);
});

test('a note that is too long, or not JSON, is refused', async () => {
  const account = await memoryAccount();
  const [notes, longest] = [account.notes(), 'x'.repeat(NOTE_LIMITS.length - 'a""'.length)];
  await notes.set('a', longest);
  await expect(notes.set('bb', longest)).rejects.toMatchObject(failure('note_too_long'));
  await expect(notes.set('c', new Date())).rejects.toThrow('not JSON');
  expect(await namesIn(account)).toEqual(['a']);
});

test('a full store takes a new note only in the place of another', async () => {
  const account = await memoryAccount();
  // So many writes take too long in memory.
  vi.spyOn(account.archive, 'commit').mockResolvedValue([]);
  const notes = account.notes();
  for (let number = 0; number < NOTE_LIMITS.count; number++) await notes.set(`${number}`, 1);
  await expect(notes.set('new', 1)).rejects.toMatchObject(failure('too_many_notes'));
  await notes.set('0', 2);
  await notes.delete('1');
  await notes.set('new', 1);
  expect((await notes.all()).size).toBe(NOTE_LIMITS.count);
});

test('a note goes when its record is erased, and is not stored again', async () => {
  const account = await memoryAccount();
  for (const key of ['1', '2']) {
    await account.notes().set(key, 30, aboutBill(key));
    await account.saveBill(key);
  }
  await account.eraseBill('1');
  expect(await namesIn(account)).toEqual(['2']);
  await account.notes().set('1', 30, aboutBill('1'));
  expect(await namesIn(account)).toEqual(['2']);
});

test('an erasure that is taken over from another archive takes the note too', async () => {
  const [here, there] = [await memoryAccount(), await memoryAccount(memoryArchive())];
  await here.notes().set('1', 30, aboutBill('1'));
  await there.saveBill('1');
  await there.eraseBill('1');
  expect(await here.archive.adopt(splitLines(await there.logText()).map(readLine))).toBe(true);
  expect(await namesIn(here)).toEqual([]);
});

test('no note stays of a copy of an erased record', async () => {
  const ann = await memoryAccount();
  await ann.saveBill('1');
  await ann.eraseBill('1');
  const bob = await memoryAccount(ann, 'bob');
  await bob.notes().set('1', 30, aboutBill('1'));
  expect(await bob.saveBill('1')).toEqual(['refused']);
  expect(await namesIn(bob)).toEqual([]);
  await bob.notes().set('1', 30, aboutBill('1'));
  expect(await namesIn(bob)).toEqual([]);
});

test('a run that has stopped, or whose account has gone, stores nothing', async () => {
  const account = await memoryAccount();
  await expect(account.notes(AbortSignal.abort('stopped')).set('a', 1)).rejects.toBe('stopped');
  await account.db.accounts.delete(account.source);
  await account.notes().set('b', 1);
  expect(await namesIn(account)).toEqual([]);
});
