type Empty = Record<never, never>;

/** What can go wrong between a browser and its locker. */
export interface LockerNotices {
  // Connecting.
  locker_bad_address: Empty;
  locker_needs_https: { site: string };
  not_a_locker: { site: string };
  locker_not_approved: Empty;
  sending_not_allowed: { site: string };

  // Garner tries again by itself.
  locker_unreachable: { site: string };
  locker_busy: { status: number };
  locker_full: Empty;
  locker_blocked: Empty;
  locker_too_large: Empty;
  locker_incompatible: Empty;
  locker_refused: { reason: string };
  entry_refused: { number: number };

  // One file is left out.
  locker_skipped: { name: string };

  // Changing its settings, and sharing.
  wrong_passphrase: Empty;
  passphrases_differ: Empty;
  wrong_code: Empty;
  too_many_tries: Empty;
  mail_not_sent: Empty;
  too_many_to_share: { most: number };
  nothing_to_share: Empty;
  shared_already: Empty;

  // The person has to act.
  locker_revoked: Empty;
  locker_moved: { address: string };
  locker_gone: { site: string };
}
