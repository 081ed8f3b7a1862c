import { fileReference } from '../../../src/core/model/ids.ts';
import { FileView } from '../record-parts/file-view.tsx';
import type { TypeView } from './type-view.ts';

export const view: TypeView<'file'> = {
  Details: ({ record }) => <FileView reference={fileReference(record.members[0]?.id ?? '')} />,
};
