import { type ComponentType, createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { ArchiveClient } from '../../../src/core/client/archive-client.ts';
import type { DrawOptions } from '../../../src/core/extractor/document-reader.ts';

/** What the page that shows the views gives them. It also calls `setLocale` before it draws. */
export interface ViewHost {
  archive: ArchiveClient;
  connectorName(slug: string): string;
  siteName(account: { connector: string; site: string }): string;
  /** A picture of a page of a PDF or a photo. Without it, Review shows the page's text in its place. */
  drawPage?(bytes: Blob, options: DrawOptions): Promise<Blob>;
  /** Shown beside records that have files. A host that cannot share leaves it out. */
  ShareButton?: ComponentType<ShareButtonProps>;
}

export interface ShareButtonProps {
  ids: string[];
  /** Proposed for several files. */
  name?: string;
  /** The records shown are about to be replaced. */
  isStale?: boolean;
}

export const HostContext = createContext<ViewHost | undefined>(undefined);

export function useHost(): ViewHost {
  const host = useContext(HostContext);
  if (!host) throw new Error('A view was drawn outside a HostContext');
  return host;
}
