import { documentReader } from '../../../src/extension/reader/document-reader.ts';
import { background } from '../../shared/background.ts';
import { archive, extension } from '../../shared/clients.ts';
import type { FileImporter } from './import-queue.ts';
import { previewFile } from './preview-file.ts';
import { saveFile } from './save-file.ts';

const context = { archive, extension, background, reader: documentReader };

export const importer: FileImporter = {
  read: (...call) => previewFile(context, ...call),
  save: (...call) => saveFile(context, ...call),
};
