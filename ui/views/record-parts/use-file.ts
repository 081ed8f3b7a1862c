import { useEffect, useMemo } from 'preact/hooks';
import type { EarlierFile } from '../../../src/core/client/archive-client.ts';
import { referencedFile } from '../../../src/core/client/related-records.ts';
import type { Body } from '../../../src/core/model/data-maps.ts';
import { bodyOf } from '../../../src/core/search/summary.ts';
import { type Live, loadedValue, useArchive } from '../state/live.tsx';

/** Types that cannot carry script. The address of HTML or SVG only ever downloads it. */
const PREVIEWABLE = /^(?:application\/pdf|image\/(?:png|jpeg|gif|webp|avif))$/;

export interface FoundFile {
  file: Body<'file'>;
  bytes: Blob;
  earlier: EarlierFile[];
}

export interface OpenFile extends FoundFile {
  url: string;
  kind: 'pdf' | 'image' | 'other';
}

/** The file that a reference names, with an address for its bytes. Undefined if it was erased. */
export function useFile(reference: unknown): Live<OpenFile | undefined> {
  const live = useArchive(
    async (archive) => {
      const found = await referencedFile(archive, reference);
      if (!found?.bytes) return undefined;
      const { record, bytes, earlier } = found;
      return { file: bodyOf(record) as Body<'file'>, bytes, earlier };
    },
    [reference],
  );
  const value = useOpenFile(loadedValue(live));
  return !live || 'error' in live ? live : { value };
}

/** Gives a file's bytes an address, for as long as they are shown. */
export function useOpenFile(found: FoundFile | undefined): OpenFile | undefined {
  const mime = found?.file.mime ?? '';
  const type = PREVIEWABLE.test(mime) ? mime : 'application/octet-stream';
  const url = useMemo(
    () => (found ? URL.createObjectURL(new Blob([found.bytes], { type })) : ''),
    [found?.file.sha256, type],
  );
  useEffect(() => () => URL.revokeObjectURL(url), [url]);

  const kind = type === 'application/pdf' ? 'pdf' : type.startsWith('image/') ? 'image' : 'other';
  return found && { ...found, url, kind };
}
