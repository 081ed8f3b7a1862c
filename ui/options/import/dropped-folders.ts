import { failedEntry, folderOf } from '../../../src/core/formats/containers/folder.ts';
import { isLitter } from '../../../src/core/formats/containers/litter.ts';
import type { Entry, Folder, InputFile } from '../../../src/core/formats/reader/input.ts';
import { groupBy } from '../../../src/core/model/arrays.ts';
import { problem } from '../../../src/core/model/notices.ts';

/** A folder stands on the import page under its name until its files have been found. */
export interface DroppedFolder {
  name: string;
  list(): Promise<Folder>;
}

export type Dropped = InputFile | DroppedFolder;

/** Call it while the event is being handled: afterwards the browser gives nothing. */
export function droppedIn({ items }: DataTransfer): Dropped[] {
  return [...items].flatMap((item): Dropped | [] => {
    const found = item.webkitGetAsEntry();
    if (found?.isDirectory)
      return { name: found.name, list: () => folderOf(walk(found, found.name)) };
    return item.getAsFile() ?? [];
  });
}

/** A folder chooser gives the files, each with its path. */
export function chosenFolders(files: File[]): DroppedFolder[] {
  const folderName = ({ webkitRelativePath }: File): string =>
    webkitRelativePath.slice(0, webkitRelativePath.indexOf('/'));
  return groupBy(files, folderName).map((own) => ({
    name: folderName(own[0] as File),
    list: () => folderOf(own.map((file) => entryOf(file, file.webkitRelativePath))),
  }));
}

function entryOf(file: File, name: string): Entry {
  return {
    name,
    // Chromium goes to the disk for it, so it is asked only when that file's turn comes.
    get size() {
      return file.size;
    },
    open: async () => file,
  };
}

async function* walk(found: FileSystemEntry, name: string): AsyncGenerator<Entry> {
  try {
    if (found.isFile) {
      const file = await new Promise<File>((...ends) =>
        (found as FileSystemFileEntry).file(...ends),
      );
      yield entryOf(file, name);
      return;
    }
    const reader = (found as FileSystemDirectoryEntry).createReader();
    // Chromium gives a hundred at a time.
    const next = (): Promise<FileSystemEntry[]> =>
      new Promise((...ends) => reader.readEntries(...ends));
    for (let children = await next(); children.length > 0; children = await next()) {
      for (const child of children) {
        if (!isLitter(child.name)) yield* walk(child, `${name}/${child.name}`);
      }
    }
  } catch {
    yield failedEntry(name, problem('entry_unopened', {}));
  }
}
