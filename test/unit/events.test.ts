import { expect, test, vi } from 'vitest';
import { EventDispatcher } from '../../src/extension/background/event-dispatcher.ts';
import { idOf, link, memoryArchive } from '../support/memory-archive.ts';

/** Unless it is told of commits, a core sets no timer that could outlast its test. */
function start({ indexedDB, isNotified } = {}) {
  const opened = memoryArchive({ indexedDB, afterCommit: () => isNotified && core.notify() });
  const core = new EventDispatcher(opened.db);
  return { ...opened, core };
}

function recorder(types) {
  const heard = [];
  return {
    name: types.join(),
    types,
    heard,
    onEvents: (deliveries) => void heard.push(...deliveries.map(({ event }) => event)),
  };
}

test('a create carries the object, an update the difference, a delete the id', async () => {
  const { archive, core } = start({ isNotified: true });
  const listener = recorder(['link/test']);
  await core.listen(listener);
  for (const body of [
    { url: 'a', title: 'T', tag: ['x'] },
    { url: 'b', tag: ['x'] },
    null,
    { url: 'c' },
  ]) {
    await archive.commit({ changes: [link('1', body)] });
  }
  await expect.poll(() => listener.heard).toHaveLength(4);
  const header = {
    id: idOf('1'),
    source: 'connector://test/1',
    timestamp: expect.stringMatching(/^\d{4}-.*Z$/),
  };
  expect(listener.heard).toEqual([
    { ...header, action: 'create', data: { url: 'a', title: 'T', tag: ['x'] } },
    { ...header, action: 'update', data: { url: 'b', title: null } },
    { ...header, action: 'delete', data: { id: idOf('1') } },
    { ...header, action: 'create', data: { url: 'c' } },
  ]);
});

test('listeners hear only their service types, and nothing that was not committed', async () => {
  const { archive, core } = start();
  const listeners = [['link/a'], ['link/*'], ['link'], ['*']].map(recorder);
  for (const listener of listeners) await core.listen(listener);
  await archive
    .commit({ changes: [link('lost', {}), link('bad', { n: Number.NaN })] })
    .catch(() => {});
  await archive.commit({
    changes: ['link/a', 'link/b', 'photo/a'].map((type) => link(type, {}, type)),
  });
  await core.deliver();
  expect(listeners.map(({ heard }) => heard.map(({ data }) => data.url).sort())).toEqual([
    ['link/a'],
    ['link/a', 'link/b'],
    ['link/a', 'link/b'],
    ['link/a', 'link/a', 'link/b', 'link/b', 'photo/a', 'photo/a'],
  ]);
});

test('after a restart a listener hears what it missed or failed on, and no more', async () => {
  vi.spyOn(console, 'warn').mockImplementation(() => {});
  const first = start();
  const before = recorder(['link/*']);
  await first.core.listen({
    ...before,
    onEvents: (all) =>
      all[0].event.data.url === '2' ? Promise.reject(new Error('down')) : before.onEvents(all),
  });
  for (const id of ['1', '2', '3']) {
    await first.archive.commit({ changes: [link(id, {})] });
    await first.core.deliver();
  }
  first.db.close();

  const after = recorder(['link/*']);
  await start({ indexedDB: first.indexedDB }).core.listen(after);
  expect([before, after].map(({ heard }) => heard.map(({ data }) => data.url))).toEqual([
    ['1'],
    ['2', '3'],
  ]);
});
