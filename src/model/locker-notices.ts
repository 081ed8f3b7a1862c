type Empty = Record<never, never>;

/** What can go wrong between a browser and its locker. */
export interface LockerNotices {
  // Connecting.
  locker_bad_address: Empty;
  locker_needs_https: { site: string };
  not_a_locker: { site: string };
  locker_not_approved: Empty;

  // Garner tries again by itself.
  locker_unreachable: { site: string };
  locker_busy: { status: number };
  locker_full: Empty;
  locker_blocked: Empty;
  locker_too_large: Empty;
  locker_incompatible: Empty;
  locker_refused: { reason: string };
  entry_refused: { number: number };

  // The person has to act.
  locker_revoked: Empty;
  locker_moved: { address: string };
  locker_gone: { site: string };
}
