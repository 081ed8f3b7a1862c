import { expect, test } from 'vitest';
import { entriesOf, linkOf } from '../../src/connectors/shaarli/pilot/links.ts';

const HEAD = '<!DOCTYPE NETSCAPE-Bookmark-file-1>\n<DL><p>';
const NOTE = '<DT><A HREF="/shaare/abc123" ADD_DATE="1700000000" PRIVATE="" TAGS="">Note</A>';

test('only a whole export with no entries is an empty list', () => {
  expect(entriesOf(`${HEAD}\n</DL><p>\n`)).toEqual([]);
  for (const text of [
    `${HEAD}\n${NOTE}`,
    `${HEAD}\n<DT><A HREF="https://other.example/">Another layout</A>\n</DL><p>\n`,
    '<!DOCTYPE html><p>Wrong token',
  ]) {
    expect(() => entriesOf(text)).toThrow('unreadable');
  }
});

test('a note in a Shaarli that lives in a folder links into that folder', () => {
  expect(linkOf(NOTE, 'https://site.example/links/').url).toBe(
    'https://site.example/links/shaare/abc123',
  );
});
