import { PREFIX_BYTES } from '../encoding/text-decoder.ts';

/** A file in a folder or a ZIP. Nothing of it is read until it is asked for. */
export interface Entry {
  /** Its path, from the name of the outermost folder or ZIP. */
  name: string;
  size: number;
  /** The file under its own name. One in a ZIP is then unpacked whole. */
  open(): Promise<File>;
  /** For one that may be too large to open: it is in a ZIP, or past what a `File` can be. */
  stream?(): ReadableStream<Uint8Array>;
  /** For one of those that lies on a disk: its bytes from any place. */
  read?(position: number, length: number): Promise<Uint8Array>;
  /** How many ZIPs it is inside. */
  depth?: number;
  /** What the ZIPs inside the outermost one may still add, between them. */
  allowance?: { entries: number; bytes: number };
}

export type InputFile = File | Entry;

export interface Folder {
  entries: Entry[];
}

export type Input = InputFile | Folder;

export async function fileOf(input: InputFile): Promise<File> {
  return input instanceof File ? input : input.open();
}

/** A file's first bytes. No more of it is unpacked than they take. */
export async function startOf(input: InputFile, length = PREFIX_BYTES): Promise<Uint8Array> {
  if (input instanceof File || !input.stream) {
    return new Uint8Array(await (await fileOf(input)).slice(0, length).arrayBuffer());
  }
  const start = new Uint8Array(Math.min(length, input.size));
  const reader = input.stream().getReader();
  for (let at = 0; at < start.length; ) {
    const { done, value } = await reader.read();
    if (done) break;
    start.set(value.subarray(0, start.length - at), at);
    at += value.length;
  }
  // Damage further on is for whoever reads that far to report.
  await reader.cancel().catch(() => {});
  return start;
}
