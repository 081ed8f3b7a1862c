import type { DestinationId } from '../../../../src/extension/client/destination-status.ts';
import type { DestinationView } from './destination-view.ts';

const views = import.meta.glob<DestinationView>('./*-view.tsx', { eager: true, import: 'view' });

export function viewOf(id: DestinationId): DestinationView {
  const view = views[`./${id}-view.tsx`];
  if (!view) throw new Error(`The destination ${id} has no view`);
  return view;
}
