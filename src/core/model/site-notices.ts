type Empty = Record<never, never>;

/** What the general connector, recipes and accounts have to say. */
export interface SiteNotices {
  no_bills: { site: string };
  looking_again: { site: string };
  falling_back: { name: string };
  recipe_missing: { site: string };
  recipe_outdated: { site: string };
  bad_recipe: { reason: string };
  newer_recipe: { version: number };
  no_download: Empty;
  unsafe_link: Empty;
  no_issue_date: Empty;
  view_unchanged: Empty;
  still_loading: Empty;
  starts_from_page: { site: string };
  access_refused: Empty;
  bad_range: Empty;
  still_syncing: { site: string };
}
