import type { Frames } from './frames.ts';
import { patchMethod } from './patch.ts';

/**
 * Loads the site's own frames that wait to be scrolled into view, which nobody is going to do.
 * Gives the function that starts to watch the window's document.
 */
export function loadLazyFrames(frames: Frames): () => void {
  const changed = new Set<ParentNode>();

  function watch(root: Document | ShadowRoot): void {
    const onChange = (): void => {
      changed.add(root);
      frames.request();
    };
    const changes = { subtree: true, childList: true, attributeFilter: ['src', 'loading'] };
    new MutationObserver(onChange).observe(root, changes);
  }

  patchMethod(Element.prototype, 'attachShadow', (call, args) => {
    const root = call(...args) as ShadowRoot;
    watch(root);
    return root;
  });
  frames.on('load', () => {
    for (const root of changed)
      for (const frame of root.querySelectorAll<HTMLIFrameElement>('iframe[loading="lazy" i]'))
        if (!frame.src || URL.parse(frame.src)?.origin === origin) frame.loading = 'eager';
    changed.clear();
  });
  return () => watch(document);
}
