export const FILES = 'io.cozy.files';
export const VERSIONS = 'io.cozy.files.versions';

export const ACCOUNTS = 'io.cozy.accounts';
