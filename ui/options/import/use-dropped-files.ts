import { useEffect, useState } from 'preact/hooks';
import { type Dropped, droppedIn } from './dropped-folders.ts';

/** Takes files and folders dropped anywhere on the page, and says whether some are being dragged over it. */
export function useDroppedFiles(onDrop: (files: Dropped[]) => void): boolean {
  const [isDragging, setDragging] = useState(false);
  useEffect(() => {
    const stop = new AbortController();
    const on = (
      name: 'dragover' | 'dragleave' | 'drop',
      handle: (event: DragEvent) => void,
    ): void => {
      const ifFiles = (event: DragEvent): void => {
        if (!event.dataTransfer?.types.includes('Files')) return;
        handle(event);
        event.preventDefault();
      };
      addEventListener(name, ifFiles, { signal: stop.signal });
    };
    on('dragover', () => setDragging(true));
    on('dragleave', ({ relatedTarget }) => setDragging(relatedTarget !== null));
    on('drop', ({ dataTransfer, defaultPrevented }) => {
      setDragging(false);
      // A view may have taken the file for itself.
      if (!defaultPrevented && dataTransfer) onDrop(droppedIn(dataTransfer));
    });
    return () => stop.abort();
  }, []);
  return isDragging;
}
