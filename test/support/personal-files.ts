import { decodeFileText } from '../../src/core/formats/encoding/text-decoder.ts';
import { PERSONAL_READERS } from '../../src/core/formats/personal-readers.ts';

export function personalReaderOf(content) {
  const start = Buffer.from(content).subarray(0, 65_536);
  const text = decodeFileText(start);
  return PERSONAL_READERS.find((reader) => reader.canRead(start, text));
}

/** What the reader that recognises `content` finds in it. `bodies` leaves out the files. */
export async function readPersonal(content, name = 'file', options = {}) {
  const items = await collect(personalReaderOf(content).read(new File([content], name), options));
  const records = items.flatMap((item) => item.records ?? []);
  const main = records.filter(({ type }) => type !== 'file');
  return {
    records,
    keys: main.map(({ key }) => key),
    bodies: main.map(({ body }) => body),
    skipped: items.flatMap((item) => item.skipped ?? []),
  };
}

export async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

export async function* streamOf(items) {
  yield* items;
}
