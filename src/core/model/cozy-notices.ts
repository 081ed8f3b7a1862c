type Empty = Record<never, never>;

/** What can go wrong between a browser and a Cozy, where the locker's words would not do. */
export interface CozyNotices {
  // Connecting.
  cozy_bad_address: Empty;
  cozy_needs_https: { site: string };
  not_a_cozy: { site: string };

  // Garner tries again by itself.
  cozy_busy: { status: number };
  cozy_full: Empty;
  cozy_blocked: Empty;
  cozy_gone: { site: string };

  // One record is left out.
  cozy_refused: { reason: string };
  cozy_too_large: Empty;
  cozy_no_free_name: Empty;

  // The person has to act.
  cozy_revoked: Empty;
  cozy_moved: { address: string };
  cozy_elsewhere: Empty;
}
