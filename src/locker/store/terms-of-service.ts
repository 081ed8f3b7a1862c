import { updateInstance, whileLocked } from './instances.ts';
import type { InstanceRow, Tenant } from './schema.ts';

/** The terms of service that the operator asks the owner to accept. */
export interface TermsOfService {
  version: string;
  url: string;
  /** An ISO instant. */
  deadline: string;
  /** The last ones that the owner accepted. */
  signed?: { version: string; at: string };
}

export function termsOf({ terms }: InstanceRow): TermsOfService | undefined {
  return terms ? (JSON.parse(terms) as TermsOfService) : undefined;
}

export function unsignedTerms(instance: InstanceRow): TermsOfService | undefined {
  const terms = termsOf(instance);
  return terms?.version === terms?.signed?.version ? undefined : terms;
}

export function hasOverdueTerms(instance: InstanceRow): boolean {
  const terms = unsignedTerms(instance);
  return terms !== undefined && Date.parse(terms.deadline) <= Date.now();
}

/** With none, nothing is asked any more. */
export function requireTerms(
  tenant: Tenant,
  asked?: Omit<TermsOfService, 'signed'>,
): Promise<void> {
  return whileLocked(tenant, (locked, instance) =>
    updateInstance(locked, {
      terms: asked ? JSON.stringify({ ...asked, signed: termsOf(instance)?.signed }) : null,
    }),
  );
}

/** `shown` is the version that the owner has read. Any other stays unsigned. */
export function signTerms(tenant: Tenant, shown?: string): Promise<void> {
  return whileLocked(tenant, async (locked, instance) => {
    const terms = unsignedTerms(instance);
    if (!terms || terms.version !== (shown ?? terms.version)) return;
    const signed = { version: terms.version, at: new Date().toISOString() };
    await updateInstance(locked, { terms: JSON.stringify({ ...terms, signed }) });
  });
}
