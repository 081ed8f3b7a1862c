import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { View } from '../../../src/core/search/view.ts';
import { Icon } from '../../../src/theme/icon.tsx';
import { say } from '../../components/format.ts';
import { go, hrefOf } from '../state/route.ts';

/** A new search looks through everything. The sidebar then narrows it to one type. */
export function SearchBox({ view }: { view: View | undefined }): VNode {
  const input = useRef<HTMLInputElement>(null);
  const cameFrom = useRef('#/');

  // The address trails the keyboard, so it is followed only when it moves for another reason.
  useEffect(() => {
    const inAddress = new URLSearchParams(location.hash.split('?')[1]).get('q') ?? '';
    if (input.current && input.current.value !== inAddress) input.current.value = inAddress;
  }, [view?.q]);
  useEffect(() => {
    const focusOnSlash = (event: KeyboardEvent): void => {
      if (event.key !== '/' || (event.target as Element).closest('input, textarea, select, dialog'))
        return;
      event.preventDefault();
      input.current?.select();
    };
    addEventListener('keydown', focusOnSlash);
    return () => removeEventListener('keydown', focusOnSlash);
  }, []);

  function search(q: string): void {
    if (!view?.q) {
      if (!location.hash.includes('q=')) cameFrom.current = location.hash || '#/';
      go(
        hrefOf({ list: view?.list === 'trash' ? 'trash' : 'all', q }),
        location.hash.includes('q='),
      );
    } else {
      go(q || view.list !== 'all' ? hrefOf({ ...view, q }) : cameFrom.current, true);
    }
  }

  return (
    <search class="search-box">
      <label>
        <Icon name="all" />
        <input
          ref={input}
          type="search"
          aria-label={say('search')}
          placeholder={say('search_placeholder')}
          spellcheck={false}
          onInput={({ currentTarget }) => search(currentTarget.value)}
        />
      </label>
    </search>
  );
}
