import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { PRIMARY_TYPES } from '../../src/core/model/service-types.ts';
import { typesWhere } from '../../src/core/record-types/registry.ts';
import type { View } from '../../src/core/search/view.ts';
import { Icon, type IconName } from '../../src/theme/icon.tsx';
import { formatCount, say } from '../components/format.ts';
import { useExtension } from '../shared/clients.ts';
import { loadedValue } from '../views/state/live.tsx';
import { hrefOf, PAGES, type Route } from '../views/state/route.ts';

type Counts = Partial<Record<View['list'], number>>;

/** The other lists appear once they have a record. */
const ALWAYS_LISTED: View['list'][] = typesWhere(({ isAlwaysListed }) => isAlwaysListed);

interface Props {
  route: Route;
  held: Counts;
  /** Under a search or a filter, how many of each list pass it. */
  counts: Counts;
  toReview: number;
  onSkip(): void;
}

export function Sidebar({ route, held, counts, toReview, onSkip }: Props): VNode {
  const view = route.page === 'list' ? route.view : undefined;
  const lists = (['all', ...PRIMARY_TYPES, 'trash'] as const).filter(
    (list) =>
      ALWAYS_LISTED.includes(list) ||
      held[list] ||
      list === view?.list ||
      (list === 'all' && view?.q),
  );
  const isLockerStuck = loadedValue(
    useExtension(({ destinations }) => destinations.needsAttention(), []),
  );
  const [isOpen, setOpen] = useState(false);
  const close = (): void => setOpen(false);
  return (
    <nav class="sidebar" aria-label={say('navigation')}>
      <button type="button" class="skip" onClick={onSkip}>
        {say('skip_to_content')}
      </button>
      <p class="brand">
        <img src="/icons/garner.svg" alt="" width="28" height="28" />
        Garner
      </p>
      <button type="button" class="menu" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        <Icon name={isOpen ? 'close' : 'menu'} />
        {say('menu')}
        {isLockerStuck && <Attention />}
      </button>
      <ul>
        {lists.map((list) => (
          <Item
            key={list}
            href={hrefOf({ ...view, list, sort: undefined, review: undefined })}
            icon={list}
            isCurrent={list === view?.list}
            count={counts[list]}
            label={say(`type_${list}`)}
            onClick={close}
          />
        ))}
      </ul>
      <ul>
        {(toReview > 0 || route.page === 'review') && (
          <Item
            href="#/review"
            icon="review"
            isCurrent={route.page === 'review'}
            count={toReview}
            label={say('nav_review')}
            onClick={close}
          />
        )}
        {PAGES.map((page) => (
          <Item
            key={page}
            href={`#/${page}`}
            icon={page}
            isCurrent={page === route.page}
            label={say(`nav_${page}`)}
            onClick={close}
            needsAttention={page === 'locker' && isLockerStuck}
          />
        ))}
      </ul>
    </nav>
  );
}

function Attention(): VNode {
  return <span class="attention" role="img" aria-label={say('sync_state_stuck')} />;
}

interface ItemProps {
  href: string;
  icon: IconName;
  label: string;
  isCurrent: boolean;
  count?: number;
  needsAttention?: boolean;
  onClick(): void;
}

function Item({ href, icon, label, isCurrent, count, needsAttention, onClick }: ItemProps): VNode {
  return (
    <li>
      <a href={href} onClick={onClick} aria-current={isCurrent ? 'page' : undefined}>
        <Icon name={icon} />
        {label}
        {count ? (
          <span class={icon === 'review' ? 'count pill incomplete' : 'count'}>
            {formatCount(count)}
          </span>
        ) : null}
        {needsAttention && <Attention />}
      </a>
    </li>
  );
}
