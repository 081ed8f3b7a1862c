import { say } from '../../components/format.ts';
import { DocumentState } from '../record-parts/document-state.tsx';
import { FileView } from '../record-parts/file-view.tsx';
import type { TypeView } from './type-view.ts';

export const view: TypeView<'paper'> = {
  cells: {
    field_document: ({ file, filePending }) => (
      <DocumentState file={file} isPending={filePending} />
    ),
  },
  Details: ({ body: { file, filePending } }) => (
    <>
      {file && <FileView reference={file} />}
      {filePending && <p class="alert">{say('paper_pending_body')}</p>}
    </>
  ),
};
