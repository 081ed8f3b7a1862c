import { TextReader, Uint8ArrayReader, Uint8ArrayWriter, ZipWriter } from '@zip.js/zip.js';

/** A ZIP of `{path: content}`. Content may come with the writer's options, as `[content, options]`. */
export async function zipOf(files) {
  const zip = new ZipWriter(new Uint8ArrayWriter(), { useWebWorkers: false });
  for (const [path, value] of Object.entries(files)) {
    const [content, options] = Array.isArray(value) ? value : [value];
    const reader =
      typeof content === 'string' ? new TextReader(content) : new Uint8ArrayReader(content);
    await zip.add(path, reader, options);
  }
  return Buffer.from(await zip.close());
}
