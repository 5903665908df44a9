const COUNTRIES = new Intl.DisplayNames(['en'], { type: 'region' });

/** The API's key for a value that is missing. */
export const NOT_SET = '~';

/** "past_due" as "Past due". */
export function humanize(code: string): string {
  const words = code.replaceAll('_', ' ');
  return words.charAt(0).toUpperCase() + words.slice(1);
}

export const yesOrNo = (flag: boolean | null | undefined) => (flag ? 'Yes' : 'No');

export function countryName(code: string | null): string {
  if (code === null || code === NOT_SET) return 'Not set';
  return /^[a-z]{2}$/i.test(code) ? (COUNTRIES.of(code.toUpperCase()) ?? code) : code;
}
