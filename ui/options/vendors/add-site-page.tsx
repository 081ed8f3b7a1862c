import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { VENDORS, type Vendor } from '../../../src/core/vendors/directory.ts';
import { searchVendors } from '../../../src/core/vendors/search.ts';
import { Field } from '../../components/field.tsx';
import { locale, say } from '../../components/format.ts';

export function AddSitePage(): VNode {
  const [query, setQuery] = useState('');
  const [opened, setOpened] = useState<Vendor>();
  const regions = useMemo(() => new Intl.DisplayNames(locale(), { type: 'region' }), []);
  const labelsOf = ({ category, countries }: Vendor): string[] => [
    say(`vendor_category_${category}`),
    ...countries.map((code) => regions.of(code) ?? code),
  ];
  const found = searchVendors(VENDORS, query, labelsOf);

  return (
    <div class="page add-site">
      <header class="page-heading">
        <h1>{say('nav_add')}</h1>
      </header>
      <p>{say('vendors_lead')}</p>
      <p class="muted">
        <span class="pill incomplete">{say('vendors_untried')}</span> {say('vendors_untried_body')}
      </p>
      <Field
        type="search"
        label={say('vendors_search')}
        value={query}
        onInput={({ currentTarget }) => setQuery(currentTarget.value)}
      />
      <p class="muted" role="status">
        {found.length > 0 ? say('vendors_count', { count: found.length }) : say('vendors_none')}
      </p>
      {found.length > 0 && (
        <ul class="vendors card">
          {found.map((vendor) => (
            <VendorItem
              key={vendor.name}
              vendor={vendor}
              labels={labelsOf(vendor)}
              isOpened={vendor === opened}
              onOpen={() => setOpened(vendor)}
            />
          ))}
        </ul>
      )}
    </div>
  );
}

interface ItemProps {
  vendor: Vendor;
  labels: string[];
  isOpened: boolean;
  onOpen(): void;
}

function VendorItem({ vendor, labels, isOpened, onOpen }: ItemProps): VNode {
  const { name, domains, url, opens } = vendor;
  const action = say(`vendor_open_${opens}`);
  return (
    <li>
      <span>
        <strong>{name}</strong>
        <small class="muted">{[domains[0], ...labels].join(' · ')}</small>
      </span>
      <a
        class="button"
        href={url}
        target="_blank"
        rel="noreferrer"
        aria-label={`${action}, ${name}`}
        onClick={onOpen}
        onAuxClick={({ button }) => button === 1 && onOpen()}
      >
        {action}
      </a>
      {isOpened && (
        <p class="next-step" role="alert">
          {say(opens === 'home' ? 'vendor_next_home' : 'vendor_next', { name })}
        </p>
      )}
    </li>
  );
}
