import fc from 'fast-check';
import { expect, test } from 'vitest';
import { personalReaderOf, readPersonal } from '../support/personal-files.ts';

const file = (...lines) => ['<!DOCTYPE NETSCAPE-Bookmark-file-1>', ...lines].join('\n');
const link = (url, rest = '', title = 'T') => `<DT><A HREF="${url}" ${rest}>${title}</A>`;
const folder = (name, ...lines) =>
  [`<DT><H3>${name}</H3>`, '<DL><p>', ...lines, '</DL><p>'].join('\n');
const linksIn = async (content) => (await readPersonal(content)).bodies;

test('folders and tags become tags, and a description becomes a note', async () => {
  const text = file(
    '<DL><p>',
    '<DT><H3>Food, &amp; drink</H3><DD>About the folder',
    '<DL><p>',
    folder(
      'Soup',
      link('https://a.example/?a=1&amp;b=2&copy=3', 'TAGS="hot, very good"', 'L&#39;<b>eau</b>'),
    ),
    link('https://b.example/'),
    '<DD>One<br>List<String> <a href="https://c.example/">see</a>',
    '</DL><p>',
    '<!-- <DT><A HREF="https://gone.example/">Gone</A> -->',
    "<dt><a href='https://d.example/' description='Two'>The <script> tag</a>",
    link('https://e.example/'),
  );
  expect(await linksIn(text)).toEqual([
    {
      url: 'https://a.example/?a=1&b=2&copy=3',
      title: "L'eau",
      tag: ['Food, & drink', 'Soup', 'hot', 'very good'],
      date: null,
    },
    {
      url: 'https://b.example/',
      title: 'T',
      tag: ['Food, & drink'],
      date: null,
      note: 'One\nList<String> see (https://c.example/)',
    },
    { url: 'https://d.example/', title: 'The <script> tag', date: null, note: 'Two' },
    { url: 'https://e.example/', title: 'T', date: null },
  ]);
});

test('an address in two folders is one link with both folders, both notes and the first date', async () => {
  const url = 'https://a.example/';
  const text = file(
    folder('A', link(url, 'ADD_DATE="200"'), '<DD>One'),
    folder('B', link(url, 'ADD_DATE="100"'), '<DD>Two'),
  );
  expect(await readPersonal(text)).toMatchObject({
    bodies: [{ url, tag: ['A', 'B'], note: 'One\n\nTwo', date: '1970-01-01T00:01:40.000Z' }],
  });
});

test.each([
  '1700000000',
  '1700000000000',
  '1700000000000000',
  '13344473600000000',
  '2023-11-14T22:13:20Z',
  '15/Nov/2023:01:13:20 +0300',
])('ADD_DATE="%s" is the same instant', async (date) => {
  const [found] = await linksIn(file(link('https://a.example/', `ADD_DATE="${date}"`)));
  expect(found.date).toBe('2023-11-14T22:13:20.000Z');
});

test('spaces separate tags only in the old style of Delicious', async () => {
  const tags = async (rest) => (await linksIn(file(link('https://a.example/', rest))))[0].tag;
  expect(await tags('PRIVATE="0" TAGS="to read"')).toEqual(['to', 'read']);
  expect(await tags('TAGS="to read"')).toEqual(['to read']);
});

test('Pocket’s headings are folders', async () => {
  const item = (name) =>
    `<ul><li><a href="https://${name}.example/" time_added="60" tags="x">${name}</a></li></ul>`;
  const text = `<!DOCTYPE html><title>Pocket Export</title><h1>Unread</h1>${item('a')}<h1>Read</h1>${item('b')}`;
  expect(await linksIn(text)).toMatchObject([
    { title: 'a', tag: ['Unread', 'x'], date: '1970-01-01T00:01:00.000Z' },
    { title: 'b', tag: ['Read', 'x'] },
  ]);
});

test('a declared charset and UTF-16 are read', async () => {
  const meta = '<META HTTP-EQUIV="Content-Type" CONTENT="text/html; charset=windows-1251">';
  const legacy = Buffer.from(file(meta, link('a:', '', '\xdf\xed')), 'latin1');
  const wide = Buffer.from(`\ufeff${file(link('a:', '', 'Ян'))}`, 'utf16le');
  for (const bytes of [legacy, wide]) expect(await linksIn(bytes)).toMatchObject([{ title: 'Ян' }]);
});

test('what is no link is reported with its line, and the rest is read', async () => {
  const text = file(
    link('place:sort=8'),
    '<DT><A>Lost</A>',
    link(`data:${'x'.repeat(70_000)}`),
    link('a:'),
  );
  const { bodies, skipped } = await readPersonal(text);
  expect(bodies).toMatchObject([{ url: 'a:' }]);
  expect(skipped.map(({ code, params }) => [code, params.line])).toEqual([
    ['bookmark_is_search', 2],
    ['bookmark_without_address', 3],
    ['bookmark_skipped', 4],
  ]);
});

test('an export without bookmarks is refused, and a web page is not claimed', async () => {
  await expect(readPersonal(file('<DL></DL>'))).rejects.toThrow('no_bookmarks');
  expect(personalReaderOf('<html><dl><dt><a href="/">Home</a></dl>')).toBeUndefined();
});

test('any escaped title and folder are read back', async () => {
  const text = fc.string({ minLength: 1 }).map((words) => `a${words.replace(/ +/g, ' ')}z`);
  const escaped = (words) => words.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  await fc.assert(
    fc.asyncProperty(text, text, async (title, name) => {
      const found = await linksIn(file(folder(escaped(name), link('a:', '', escaped(title)))));
      expect(found).toMatchObject([{ title, tag: [name] }]);
    }),
  );
});
