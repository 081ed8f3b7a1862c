// The views under a host that is not the extension: no browser API, only an ArchiveClient.

import { parseHTML } from 'linkedom';
import { h, render } from 'preact';
import { act } from 'preact/test-utils';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { counterpartId } from '../../src/core/collections/records.ts';
import { openZip } from '../../src/core/formats/files/zip.ts';
import { fileReference } from '../../src/core/model/ids.ts';
import { LOCALES } from '../../src/core/model/locales.ts';
import { noticeOf } from '../../src/core/model/notices.ts';
import { setLocale } from '../../ui/components/format.ts';
import { exportStream } from '../../ui/views/export/export-stream.ts';
import { RecordView } from '../../ui/views/record/record-view.tsx';
import { HostContext } from '../../ui/views/state/host.ts';
import { idOf, said } from '../support/memory-archive.ts';
import { memoryClient } from '../support/memory-client.ts';
import { drop, pdfOf } from '../support/readings.ts';

const recordId = (name) => counterpartId(idOf(name));
const bill = (name, body) =>
  said(name, 'bill/shop', {
    vendor: 'Volt',
    vendorRef: name,
    date: '2025-03-05',
    amount: 10,
    currency: 'EUR',
    ...body,
  });

async function archiveWithInvoice() {
  const opened = memoryClient();
  await opened.saveFile('march.txt', 'the invoice');
  await opened.save(bill('march', { invoice: fileReference(idOf('march.txt')) }));
  return opened;
}

beforeEach(() => {
  setLocale('en', LOCALES.en);
  vi.stubGlobal('navigator', { language: 'en' });
});
afterEach(() => void vi.unstubAllGlobals());

describe('a record’s view', () => {
  afterEach(() => act(() => render(null, document.body)));

  function show(client, extras) {
    const { document } = parseHTML('<html><body></body></html>');
    vi.stubGlobal('document', document);
    for (const name of ['addEventListener', 'removeEventListener']) vi.stubGlobal(name, () => {});
    const host = { archive: client, connectorName: (slug) => `The ${slug}`, ...extras };
    const view = h(RecordView, { id: recordId('march'), view: { list: 'bill' } });
    render(h(HostContext.Provider, { value: host }, view), document.body);
    const buttons = () => [...document.querySelectorAll('button')];
    return {
      text: () => document.body.textContent,
      button: (label) => buttons().find(({ textContent }) => textContent === label),
    };
  }

  test('follows the archive, and edits it through the client', async () => {
    const { client, save } = await archiveWithInvoice();
    const { text, button } = show(client);
    await expect.poll(text).toMatch(/€10\.00.*march\.txt.*The shop/);
    expect(text()).not.toContain('Share');

    await save(bill('march', { amount: 12 }));
    await expect.poll(text).toContain('€12.00');
    button('Delete').click();
    await expect.poll(() => button('Restore')).toBeDefined();
    expect((await client.counts()).lists).toEqual({ trash: 2 });
  });

  test('has the host’s language, site names and Share button', async () => {
    setLocale('fr', LOCALES.fr);
    const { client, addAccount } = await archiveWithInvoice();
    const { source } = bill('march');
    await addAccount({ source, connector: 'shop', site: 'shop.example', identifier: 'ann' });
    const { text } = show(client, {
      siteName: ({ site }) => site.toUpperCase(),
      ShareButton: ({ ids }) => `Send ${ids}`,
    });
    await expect.poll(text).toContain('SHOP.EXAMPLE · ann');
    expect(text()).toContain('5 mars 2025');
    expect(text()).toContain(`Send ${recordId('march')}`);
  });
});

describe('an export', () => {
  const zipOf = (archive, list, names) =>
    exportStream('zip', { archive, list, ids: names.map(recordId), pattern: '{name}' });
  async function textsIn(stream) {
    const parts = [...(await openZip(await new Response(stream).blob()))];
    const read = async ([path, part]) => [path, await new Response(part.stream()).text()];
    return Object.fromEntries(await Promise.all(parts.map(read)));
  }

  test.each([
    ['bill', 'march'],
    ['file', 'march.txt'],
  ])('of a %s holds its file, and leaves out a record that has gone', async (list, name) => {
    const { client } = await archiveWithInvoice();
    const texts = await textsIn(zipOf(client, list, ['gone', name]));
    expect(texts['march.txt']).toBe('the invoice');
    expect(texts['index.csv'].trim().split('\r\n')).toHaveLength(2);
  });

  test('flags a bill that needs review, after the columns that it always had', async () => {
    const opened = await archiveWithInvoice();
    await drop(
      opened,
      pdfOf({ vendor: 'Aqua', amount: 12, net: 10, tax: 2, isRefund: true, dueDate: '2025-04-01' }),
    );
    const { client: archive } = opened;
    const { ids } = await archive.search({ list: 'bill', review: 'yes' });
    const texts = await textsIn(
      exportStream('zip', { archive, list: 'bill', ids, pattern: '{vendor}' }),
    );
    const [header, row] = texts['index.csv'].trim().split('\r\n');
    expect(header).toMatch(/,Tags,Note,Files,Net,Tax,Due date,To review$/);
    expect(row).toMatch(/^,Aqua,.*,To review\/Aqua.pdf,-10,-2,2025-04-01,To review$/);
    const mixed = await new Response(exportStream('csv', { archive, list: 'all', ids })).text();
    expect(mixed).toMatch(/,To review\r\n.*,To review\r\n$/);
  });

  test('neither it nor a search shows what stands in for an unread vendor or date', async () => {
    const opened = memoryClient();
    await drop(opened, pdfOf({ amount: 12 }));
    const { client: archive } = opened;
    const { ids } = await archive.search({ list: 'bill' });
    const pattern = '{vendor}/{date} {amount}';
    const texts = await textsIn(exportStream('zip', { archive, list: 'bill', ids, pattern }));
    expect.soft(Object.keys(texts)[0]).toBe('To review/Unknown vendor/12.00.pdf');
    expect((await archive.search({ list: 'bill', q: '1970' })).ids).toEqual([]);
  });

  test('fails rather than leave out a file whose bytes are lost', async () => {
    const { client, db } = await archiveWithInvoice();
    await db.blobs.clear();
    const written = zipOf(client, 'bill', ['march']).pipeTo(new WritableStream());
    expect(await written.catch(noticeOf)).toEqual({
      code: 'file_damaged',
      params: { name: 'march.txt' },
    });
  });

  test('reads records only as fast as it is taken', async () => {
    const { client } = await archiveWithInvoice();
    const record = await client.get(recordId('march'));
    let read = 0;
    const getMany = async (ids) => {
      read += ids.length;
      return ids.map(() => record);
    };
    const ids = Array(100_000).fill(record.id);
    const reader = exportStream('jsonl', { archive: { getMany }, list: 'bill', ids }).getReader();
    await reader.read();
    await reader.cancel();
    expect(read).toBeGreaterThan(0);
    expect(read).toBeLessThan(5000);
  });
});
