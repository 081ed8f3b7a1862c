import { isReadableFile } from '../../../src/core/extractor/records/readable-files.ts';
import { fileReference } from '../../../src/core/model/ids.ts';
import { FileView } from '../record-parts/file-view.tsx';
import { Readings } from '../record-parts/readings.tsx';
import type { TypeView } from './type-view.ts';

export const view: TypeView<'file'> = {
  Details: ({ record, body }) => {
    const id = record.members[0]?.id ?? '';
    return (
      <>
        {!record.deleted && isReadableFile(body) && <Readings id={record.id} fileId={id} />}
        <FileView reference={fileReference(id)} />
      </>
    );
  },
};
